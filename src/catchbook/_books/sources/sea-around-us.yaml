name: Sea Around Us
known_by: [year, common_name, fishing_entity, catch_type, reporting_status, tonnes]
description:
  columns:
    year: year
    stock: common_name
    region: area_name
    item: catch_type
    part:
      [scientific_name, data_layer, uncertainty_score, fishing_entity, fishing_sector, reporting_status, gear_type,
       end_use_type]
    nothing: [area_type, functional_group, commercial_group]
  labels:
    tonnes: {measure: catch, unit: t}
    landed_value: {measure: value, unit: USD, money_year: 2019}
    Landings: landings
    Discards: discards
  # No row is a total, though some are equal, or come to as much as others.
  totals: false
  ignore: Total
