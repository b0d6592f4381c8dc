# The examples. README.md, beside this file, explains each setting.
# yaml-language-server: $schema=schema.json
format_version: 2
seed: 1

# Settings at this level hold for every stock that does not give its own.
discount: 0.10

# Settings that fit one row a stock are in stocks.csv.
stocks:
  kilka:
    name: Kilka, southern Caspian Sea
    note: Catch, effort and costs are from Taghavimotlagh, Daryanabard and Vahabnezhad (2022), Tables 2 and 4.
    price: 244.54
    price_year: 2017
    currency: USD
    effort_unit: vessel nights
    jobs: 480
    cost_year: 2017
    fleet:
      - name: Mazandaran, 12-18 m
        vessels: 44
        revenue: 3964378
        costs: {energy: 277365, maintenance: 326622, operations: 315034, commercial: 37599, fixed: 221591, crew share: 1848115}
      - name: Guilan, 12-18 m
        vessels: 20
        revenue: 1079857
        costs: {energy: 73752, maintenance: 117439, operations: 53236, commercial: 6380, fixed: 170888, crew share: 395099}
      - name: Guilan, 18-24 m
        vessels: 10
        revenue: 408004
        costs: {energy: 39300, maintenance: 92330, operations: 24994, commercial: 3032, fixed: 23283, crew share: 148653}

  yellowtail-snapper:
    name: Yellowtail snapper, Puerto Rico
    note: >-
      Catch, survey, lengths, linf and l50 are from SEDAR 84 (NOAA Southeast Fisheries Science Center), a work of the
      US Government. They are those of a review-workshop run, which is not known to be accepted for advice.
      The last length class holds all longer fish too.
    # From the GitHub repository SEFSC/SEFSC-SEDAR-CR-84-RW. The sample sizes are the assessment's own, and may not
    # be numbers of fish.
    group: snapper
    linf: 42.4
    l50: 19.4
    surveys: [survey index]
    models: [ensemble]

  ghana-sardinella:
    name: Sardinella, Ghana
    published: {r: 1.42, k: 1000000, q: 1.8e-6, source: "Ibrahim (2022), section 4"}
    price: 600
    cost: 195
    discount: 0.15
    currency: USD
    effort_unit: trips
    tac: 355000
    tac_first_biomass: 750000
    tac_max_effort: 800000
    tac_cost_slope: 2.47e-4

  liberia-sardinella:
    name: Sardinella, Liberia
    published: {a: 1.990787, b: -1.107839e-4, source: "Johns, Nguyen and Kristófersson (2025), aggregated fit"}
    price: 1639.5
    cost: 1225.5
    currency: USD

  simulated-gears:
    name: Simulated stock, two gears and a survey
    note: Not a real stock. Its true MSY is 12,500 t.
    resilience: medium
    reference_gear: canoe
    creep: 1
    surveys: [survey]
    effort_unit: canoe days

  simulated-catch-only:
    name: Simulated stock, catch alone
    note: Not a real stock. Its true MSY is 2,000 t.
    resilience: medium

  simulated-mixed-a: &mixed
    note: Not a real stock. One fleet fishes it and its twin; only the quick models are fitted.
    models: [ensemble, schaefer, fox, schaefer_eq, fox_eq, schaefer_fmols, fox_fmols, difference]
    price: 900
    cost: 1500
  simulated-mixed-b: *mixed
