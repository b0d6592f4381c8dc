"""Really add each kind of new data to simulated stocks with ages, fit again, and score the ranking.

Usage: python benchmarks/next_data.py [STOCKS] [FIRST_SEED]
"Narrowed" is the share by which the 95% interval of ln B/B_MSY shrank, and the error is its distance from the
truth. The safe catch is the 35th percentile of the catch at F_MSY. Its gain leaves out the move of the
median, which is often larger: here a survey more often lowers the safe catch than raises it. The first
kind in the ranking is compared with the last, and with a fixed order that looks at no stock's figures.

Seeds under 10,000 had a part in building the method, and those from 20,000 in learning. Report from other
seeds only. A stock takes about one CPU second.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from measure import in_parallel
from scores import markdown

from catchbook._advice.next_data import catches_at_f_msy
from catchbook._models.ensemble.new_data import new_data_table
from catchbook._models.new_data_kinds import ANSWER, INDEX, INDEX_YEARS, LENGTHS, SAFE_PERCENTILE, SURVEY
from catchbook._models.priors import has_fall_to_explain, share_of_peak, smooth
from catchbook._models.registry import fit_model
from catchbook._series.data import StockData, column
from catchbook._series.index import Index, Unit
from catchbook._series.lengths import Lengths
from catchbook._settings.stock import StockSettings
from catchbook._simulate.fishery import random_fishery

ALONE, WITH_INDEX, WITH_BOTH = "Catch alone", "Index", "Index and lengths"
# The order that did best on average on seeds under 10,000. It looks at no stock's figures.
FIXED = {
    ALONE: [SURVEY, LENGTHS, INDEX, ANSWER],
    WITH_INDEX: [LENGTHS, SURVEY, ANSWER, INDEX],
    WITH_BOTH: [SURVEY, ANSWER, INDEX, LENGTHS],
}
SURVEY_SD = 0.25


def data_of(fishery, with_index, sampled=()):
    book = fishery.book(with_index)
    years, catch, index = column(book, "year").astype(int), column(book, "catch"), column(book, "index")
    if "effort" in book[0]:
        data = StockData.from_effort(years, catch, column(book, "effort"))
    else:
        survey = Index("index", years, index, np.nan * index).only(np.isfinite(index))
        data = StockData(years, catch, np.nan * catch, (survey,) if with_index else ())
    size = fishery.sampling.size
    rows = [
        row | {"width": 2, "share": row["count"] / size, "sample_size": size}
        for row in fishery.lengths
        if row["year"] in sampled
    ]
    return replace(data, lengths=Lengths.of(rows))


def true_answer(fishery, catch):
    since_peak = fishery.b_bmsy[smooth(catch).argmax() :]
    if since_peak[-1] / since_peak[0] < share_of_peak(catch) ** 0.5:
        return "fewer fish"
    return "rules" if since_peak.min() < 1 else "market"


def assessed(fishery, data, settings):
    curve = fit_model("ensemble", data, settings, 1, refit=True).curve
    gaps = np.log(np.quantile(curve.b_last[1:], [0.025, 0.5, 0.975]) / fishery.b_bmsy[-1])
    safe, median = np.percentile(catches_at_f_msy(curve, data, settings, 1), [SAFE_PERCENTILE, 50])
    status = {"width": gaps[2] - gaps[0], "error": abs(gaps[1]), "held": gaps[0] < 0 < gaps[2]}
    return status | {"safe": safe, "share_of_median": safe / median}


def with_each_kind(fishery, case, data, settings):
    """Yield each kind with its data and settings. The index comes last, as the fishery must go on for it."""
    last, has_index = data.years[-1], case != ALONE
    sampled = data.lengths.years.tolist() if data.lengths else []
    yield LENGTHS, data_of(fishery, has_index, [*sampled, last]), settings
    biomass = fishery.fishable[-1] * np.random.default_rng([fishery.sampling.seed, 9]).lognormal(
        0, SURVEY_SD, 1
    )
    survey = Index("biomass", data.years[-1:], biomass, np.nan * biomass, unit=Unit.TONNES)
    known = settings.model_copy(update={"index_is_biomass": "biomass"})
    yield SURVEY, replace(data, indices=(*data.indices, survey)), known
    if has_fall_to_explain(data.catch):
        yield (
            ANSWER,
            data,
            settings.model_copy(update={"catch_fell_because": true_answer(fishery, data.catch)}),
        )
    taken = fishery.catch[-1] / fishery.fishable[-1]
    for _ in range(INDEX_YEARS):
        fishery.take(taken * fishery.biology.fishable(fishery.numbers))
    if not has_index:
        fishery.first_index_year, fishery.is_cpue = last + 1, False
    yield INDEX, data_of(fishery, True, sampled), settings


def outcomes(case, seed):
    fishery = random_fishery(seed)
    data = data_of(fishery, case != ALONE, range(fishery.year - 1) if case == WITH_BOTH else ())
    if case == WITH_BOTH and data.lengths is None:
        return []
    resilience = fishery.resilience if fishery.resilience_is_known else None
    settings = StockSettings(resilience=resilience, linf=fishery.sampling.linf)
    now, rows = assessed(fishery, data, settings), []
    expected = {row["data"]: row for row in new_data_table(data, settings)}
    for kind, more, new_settings in with_each_kind(fishery, case, data, settings):
        after = assessed(fishery, more, new_settings)
        realised = {
            "narrowed": 1 - after["width"] / now["width"],
            "gained": after["share_of_median"] / now["share_of_median"] - 1,
            "safe_moved": after["safe"] / now["safe"] - 1,
            "error_fell": now["error"] - after["error"],
            "held": after["held"],
        }
        about = {"case": case, "seed": seed, "fixed": -FIXED[case].index(kind), "held_before": now["held"]}
        rows.append(about | expected[kind] | realised)
    return rows


def mean(values):
    return f"{100 * values.mean():z.1f} ± {100 * values.sem():.1f}"


def ranking_table(rows):
    lines = []
    for case, case_rows in rows.groupby("case", sort=False):
        first, last, fixed = (
            case_rows.sort_values(by).groupby("seed").nth(place).set_index("seed")
            for by, place in (("narrows", -1), ("narrows", 0), ("fixed", -1))
        )
        cells = [mean(chosen["narrowed"]) for chosen in (first, last, fixed)]
        cells += [mean(first["narrowed"] - other["narrowed"]) for other in (last, fixed)]
        cells += [mean(chosen["error_fell"]) for chosen in (first, last, fixed)]
        lines.append(
            [case, len(first), *cells, f"{first['held_before'].mean():.0%}, {first['held'].mean():.0%}"]
        )
    headers = ["The stock has", "Stocks", "Narrowed by the first", "The last", "The fixed first"]
    headers += [
        "First less last",
        "First less fixed",
        "Error fell by the first",
        "The last",
        "The fixed first",
    ]
    return markdown([*headers, "Held before, and with the first"], lines)


def kinds_table(rows):
    lines = [
        [
            case,
            kind,
            len(kind_rows),
            f"{100 * kind_rows['narrows'].clip(lower=0).mean():.0f}",
            mean(kind_rows["narrowed"]),
        ]
        + [
            f"{kind_rows['narrows'].corr(kind_rows['narrowed']):.2f}",
            f"{100 * kind_rows['share_gained'].clip(lower=0).mean():.0f}",
        ]
        + [
            mean(kind_rows["gained"]),
            f"{100 * kind_rows['safe_moved'].median():+.0f}",
            mean(kind_rows["error_fell"]),
        ]
        for (case, kind), kind_rows in rows.groupby(["case", "data"])
    ]
    headers = ["The stock has", "New data", "Stocks", "Narrows: expected", "Realised", "Correlation"]
    return markdown(
        [*headers, "Gain: expected", "Realised", "Median move of safe catch", "Error fell"], lines
    )


def main(count=200, first_seed=10_000):
    jobs = [(case, seed) for case in FIXED for seed in range(first_seed, first_seed + count)]
    rows = pd.DataFrame([row for stock_rows in in_parallel(outcomes, jobs) for row in stock_rows])
    print("In per cent, with standard errors.", ranking_table(rows), kinds_table(rows), sep="\n\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
