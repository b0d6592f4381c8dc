"""Write the simulated example books into resources/. Usage: python benchmarks/make_examples.py"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from catchbook._files import rows_of, write_table
from catchbook._simulate.production import Truth, gear_records, simulate

RESOURCES = Path(__file__).parents[1] / "resources"
HEADERS = {"catch": "catch (t)"}
NOISY = Truth(process_sd=0.04, index_sd=0.08, catch_sd=0.03, effort_sd=0.08)


def write(name, rows):
    rounded = [
        {HEADERS.get(k, k): float(f"{v:.4g}") if isinstance(v, float) else v for k, v in row.items()}
        for row in rows
    ]
    write_table(RESOURCES / f"simulated-{name}.csv", rounded)


geared = simulate(replace(NOISY, years=32, creep=1), seed=1)
write("gears", [{"stock": "simulated-gears", **row} for row in gear_records(geared, seed=1)])
years = geared.data.years[-18:]
survey = geared.biomass[-18:] / 1000 * np.exp(np.random.default_rng(1).normal(0, 0.12, 18))
labels = {"stock": ["simulated-gears"] * 18, "year": years}
write("survey", rows_of(**labels, series=["survey"] * 18, index=survey, cv=[0.12] * 18))
money = {"price (USD/t)": np.linspace(900, 1200, 18), "cost (USD)": np.linspace(2600, 3500, 18)}
write("prices", rows_of(**labels, **money, deflator=np.linspace(72, 100, 18))[-5:])

alone = simulate(replace(NOISY, k=20_000, r=0.4, history="rising", years=35), seed=2)
write(
    "catch-only", rows_of(stock=["simulated-catch-only"] * 35, year=alone.data.years, catch=alone.data.catch)
)

# One fleet: the same harvest rate is 1.7 F_MSY for the first stock, and 1.1 for the second.
first = simulate(replace(NOISY, process_sd=0.02, catch_sd=0.06, effort_sd=0), seed=3)
second = simulate(replace(first.truth, r=0.5 * 1.7 / 1.1, peak_effort=1.1, k=30_000), seed=4)
years, effort = first.data.years, first.harvest_rate / first.truth.q
write(
    "mixed",
    [
        {"stock": f"simulated-mixed-{letter}", **row}
        for letter, stock in (("a", first), ("b", second))
        for row in rows_of(year=years, catch=stock.data.catch, effort=effort)
    ],
)
