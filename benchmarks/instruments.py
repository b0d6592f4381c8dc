"""Follow each tax and quota for 20 years, with a fleet that enters and leaves with its profit.

Usage: python benchmarks/instruments.py [STOCKS] [FIRST_SEED] [record] [INSTRUMENT ...]
With no instrument named, all are run, in about 12 CPU minutes. `record` also writes their figures to the file
that the report quotes. Copy those to docs/accuracy-and-speed.md, which a test compares with that file.

The stocks are those of closed_loop.py, with books of catch and effort.

- Effort changes each year by a share of the fleet's profit after tax, over its cost: 0.1 in slow fleets and
  0.4 in fast ones. It changes by a factor of 1.5 at most.
- The cost is 60% to 110% of the revenue in the stock's five leanest past years. The manager's figure for it
  is wrong by about 20%, the same way in all years.
- The ensemble is fitted anew each year, on books that end two years before the year advised. To save time,
  the books skip the reader, and each fit has a tenth of the usual draws.
- A quota is fished with no more effort than it needs, as when it is held in shares. Where boats race for a
  quota, it earns less than here. The price is fixed and known, and everyone obeys.

Rent is revenue less cost, before tax and discounted at 5%, over that of perfect knowledge: the constant F
that earns most on the true stock. Each stock's rent is counted in the value of its MSY. Risk is the share of
years, from the sixth on, with the stock under 0.3 B_MSY. Catch is the mean catch over MSY.

Three landing taxes that catchbook does not advise are run for comparison. `best_over_draws` earns a little
more than the advised tax, but its risk is above the 5% that ICES allows. The advised tax's lead over
`lasting` is within the standard error.

Seeds under 10,000 had a part in choosing the tax, and those from 20,000 in learning. Report from other seeds
only.
"""

import math
import sys
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import in_parallel
from scores import markdown

import catchbook
from catchbook._advice.advice import adviser_of
from catchbook._advice.instruments import advised_taxes
from catchbook._advice.paths import effort_for
from catchbook._advice.projection import capped_catch, next_year
from catchbook._economics.money import Money
from catchbook._economics.taxes import taxes
from catchbook._models.ensemble import estimator
from catchbook._models.registry import fit_model
from catchbook._problems import CannotEstimate
from catchbook._series.data import StockData
from catchbook._settings.stock import StockSettings
from catchbook._simulate.fleet import COST_ERROR, DISCOUNT, SPEEDS, Fleet, Measures

RECORD = Path(catchbook.__file__).parent / "_report/instruments.toml"
estimator.TARGET_EFFECTIVE, estimator._REFIT_DRAWS = 200, 200


def quota(adviser):
    return Measures(quota=adviser.advised_catch.catch.value)


def advised(tax, adviser):
    return Measures(
        **{tax: advised_taxes(adviser.curve, adviser.market, adviser.advised_catch)[f"{tax}_advice"].value}
    )


def leaving_no_rent(adviser):
    """Return the landing tax at which the advised catch just pays."""
    rate = 1 / effort_for(adviser.curve, adviser.advised_catch.outlook.b, 1.0)
    return Measures(max(np.median((1 - adviser.market.cost / rate)[1:]), 0))


def lasting(adviser):
    """Return MEY's landing tax on the median curve, or no tax where no effort pays."""
    tax = taxes(adviser.curve, adviser.market).get("landing_tax_mey")
    return Measures(tax.value if tax else 0.0)


def best_over_draws(adviser):
    """Return the landing tax that earns most over the draws in 30 years. Each draw's rent is in its MSYs."""
    curve, cost, b = adviser.curve, adviser.market.cost, adviser.advised_catch.outlook.b
    tried = 1 - np.geomspace(1, min(1, cost[0] / (2.5 * np.median(curve.msy / curve.e_msy))), 30)[:, None]
    effort = effort_for(curve, np.maximum(b, curve.b_last), max(adviser.data.catch[-1], 1e-6))
    speeds, rent = np.resize(list(SPEEDS.values()), len(b)), 0
    for year, shock in enumerate(np.random.default_rng(0).standard_normal((30, len(b)))):
        catch = capped_catch(curve, b, effort * curve.msy * b / curve.e_msy)
        rent = rent + (catch - cost * effort) / curve.msy / (1 + DISCOUNT) ** year
        effort = effort * np.clip(1 + speeds * ((1 - tried) * catch / effort / cost - 1), 1 / 1.5, 1.5)
        b = next_year(curve, b, catch, shock)
    return Measures(tried[rent.mean(axis=1).argmax(), 0])


# Each with the objective that it serves.
INSTRUMENTS = {
    f"{name}_{objective}": (objective, instrument)
    for objective in ("msy", "mey")
    for name, instrument in {
        "quota": quota,
        "landing_tax": partial(advised, "landing_tax"),
        "effort_tax": partial(advised, "effort_tax"),
    }.items()
} | {tax.__name__: ("mey", tax) for tax in (leaving_no_rent, lasting, best_over_draws)}
NAMES = ["perfect_knowledge", "open_access", *INSTRUMENTS]


def followed(name, fleet):
    """Follow one instrument on one fleet. A year with no advice keeps what is in force."""
    if name not in INSTRUMENTS:
        return fleet.follow(lambda _, now: now) if name == "open_access" else fleet.with_perfect_knowledge()
    objective, instrument = INSTRUMENTS[name]
    money = Money(1.0, fleet.believed_cost, DISCOUNT, "", "", cost_cv=COST_ERROR)

    def manager(fishery, now):
        book = pd.DataFrame(fishery.book())
        data = StockData.from_effort(*(book[column].to_numpy() for column in ("year", "catch", "effort")))
        settings = StockSettings(
            objective=objective,
            last_advice=now.quota if math.isfinite(now.quota) else None,
            resilience=fishery.resilience if fishery.resilience_is_known else None,
        )
        fit = fit_model("ensemble", data, settings, fishery.year, refit=True)
        try:
            return instrument(adviser_of(fit, fit, data, money, settings, fishery.year))
        except CannotEstimate as reason:
            print(f"{name}, books to {fishery.year - 1}: {reason}", file=sys.stderr)
            return now

    return fleet.follow(manager)


def outcome(name, seed):
    fleet = Fleet.random(seed)
    known = {"name": name, "speed": fleet.speed, "best": fleet.with_perfect_knowledge().rent}
    return known | followed(name, fleet)._asdict()


def rent_share(rows):
    """Return the summed rent over the summed best rent, and its standard error.

    The stocks are added up before dividing, as one stock's best rent can be near 0.
    """
    share = rows["rent"].sum() / rows["best"].sum()
    return share, (rows["rent"] - share * rows["best"]).sem() / rows["best"].mean()


def cells(rows):
    share, error = rent_share(rows)
    return [
        f"{share:.0%} ± {100 * error:.0f}",
        *(f"{rent_share(rows[rows['speed'] == speed])[0]:.0%}" for speed in SPEEDS.values()),
        f"{rows['risk'].mean():.1%} ± {100 * rows['risk'].sem():.1f}",
        f"{rows['catch'].mean():.0%}",
    ]


def record(by_name):
    known = tomllib.loads(RECORD.read_text()) if RECORD.exists() else {}
    for name, rows in by_name.items():
        known[name] = {"rent": rent_share(rows)[0], "risk": rows["risk"].mean()}
    lines = [
        f"{name} = {{rent = {known[name]['rent']:.4f}, risk = {known[name]['risk']:.4f}}}\n"
        for name in NAMES
        if name in known
    ]
    RECORD.write_text("# Written by benchmarks/instruments.py.\n" + "".join(lines))


def main(count="80", first_seed="10000", *chosen):
    if set(chosen) - {*NAMES, "record"}:
        raise SystemExit(f"Choose instruments from {', '.join(NAMES)}.")
    names, seeds = (
        [name for name in NAMES if name in chosen] or NAMES,
        np.arange(int(count)) + int(first_seed),
    )
    rows = pd.DataFrame(in_parallel(outcome, [(name, int(seed)) for name in names for seed in seeds]))
    by_name = dict(iter(rows.groupby("name", sort=False)))
    headers = ["Instrument", "Rent", "Slow fleets", "Fast fleets", "Risk", "Catch"]
    print(markdown(headers, [[name, *cells(instrument_rows)] for name, instrument_rows in by_name.items()]))
    if "record" in chosen:
        record(by_name)


if __name__ == "__main__":
    main(*sys.argv[1:])
