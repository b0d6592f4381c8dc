name: FAO's Capture_Quantity
known_by: [COUNTRY.UN_CODE, SPECIES.ALPHA_3_CODE, AREA.CODE, MEASURE, PERIOD, VALUE]
description:
  columns:
    year: PERIOD
    country: COUNTRY.UN_CODE
    stock: SPECIES.ALPHA_3_CODE
    region: AREA.CODE
    unit: MEASURE
    catch: VALUE
    flag: STATUS
  labels:
    Q_tlw: {unit: t}
    Q_no_1: {unit: number}
  # These are codes of species.
  not_totals: [ALL, SUM, TOT]
