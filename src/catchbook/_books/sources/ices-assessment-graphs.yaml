name: ICES's stock assessment graphs
known_by: [/AssessmentKey|AssessmentYear/, /FishStock|StockKeyLabel/, Year]
description:
  columns:
    year: Year
    stock: /FishStock|StockKeyLabel/
    edition: AssessmentYear
    removals: Catches
    unit: /CatchesLan?dingsUnits/
    # What the assessment's model gives is no observation.
    nothing:
      - /(Low_|High_)?(StockSize|Recruitment|TBiomass|FishingPressure|F|SSB)(_?(Units?|Description|Age|Length|Low|High))?/
      - /(Custom|F_|Fishing|Recruitment|ICES_Areas|StockDatabase|StockKey$|StockDescription).*/
      - /[BF](lim|pa|MSY|Age|Length|management|cap).*|MSYB.*|YieldSSB|Purpose|Report|SpeciesName|SGName/
      - /OfficialLandings|IBC|Unallocated_Removals|LandingsBMS|LogbookRegisteredDiscards/
