name: FAO's FishStatJ
known_by: ['/Country \((Name|Country)\)/', '/ASFIS species \(Name\)|Species \(ASFIS species\)/']
description:
  columns:
    country: '/Country \((Name|Country)\)/'
    stock: '/ASFIS species \(Name\)|Species \(ASFIS species\)/'
    region: '/FAO major fishing area \(Name\)|Fishing area \(FAO major fishing area\)/'
    unit: '/Unit \(Name\)|Measure \(Measure\)/'
    gear: '/(Detailed )?production source \(Name\)/'
  measure: catch
  labels:
    Tonnes - live weight: {unit: t}
    Quantity (tonnes): {unit: t}
    Number: {unit: number}
    Quantity (number): {unit: number}
  ignore: [/Aquaculture production.*/, /Totals - .*number.*/]
