# It is known by its footer. Its variables differ by table, and are proposed from their words.
name: PxWeb
known_by: ['/(Units?|Latest update|Internal reference code|Eining|Enhet|Enhed|Sort|Yksikkö|Senaste uppdatering):/']
description:
  missing: ["....", ".....", "......"]
  totals: ['/Allar (?!aðrar).*/', Alls, I alt, Totalt, Yhteensä]
