name: ICES's official nominal catches
known_by: [Species, Area, Units, Country, TLW]
description:
  columns:
    stock: Species
    region: Area
    unit: Units
    country: Country
  measure: catch
  labels:
    TLW: {unit: t}
  # A confidential figure.
  missing: [0 c]
  # These are codes of species.
  not_totals: [ALL, SUM, TOT]
