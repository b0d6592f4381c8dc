"""Follow each advice rule for 20 years on simulated stocks with ages.

Usage: python benchmarks/closed_loop.py [STOCKS] [FIRST_SEED] [PLOT.png] [RULE ...]
A rule is stepped, ices, trend, constant, catch, both or lengths; with none named, all are run. The word
`late` keeps only collapsed stocks whose index began late, and `quick` fits with fewer draws. The manual's
figures for lengths and for catch alone were made with `quick`. A rule with a model costs about 4 CPU seconds
a stock.

Each year `catchbook.advise` gets the books up to last year, and this year's quota. Its advice for next year
is caught in full, unless that needs an F above 2. The stocks share no equation with the models:

- Natural mortality is 0.1 to 0.6, and growth is von Bertalanffy's. Recruitment is Beverton-Holt, with
  steepness 0.5 to 0.85, sd 0.3 to 0.6 and autocorrelation 0.2 to 0.7.
- The history of 25 to 45 years is light, rising, rebuilt, collapsed or long-fished, with F up to 3.4 F_MSY.
- The index has sd 0.15 to 0.3. It is unbiased, hyperstable (B^0.7), creeping by 1.5% a year, or short (8 to
  12 years). A third are CPUE, which stops when the fishery closes.
- Lengths are of 200 to 1,000 fish a year. Their mean errs by 2% and `linf` by 7%, and three gears in ten
  miss large fish. They say less than those of real stocks do.
- The catch has sd 0.05 to 0.12. A third of the stocks are given the right resilience.

Risk is the share of years, from the sixth on, with spawning biomass under 0.3 B_MSY. Yield is the catch over
that of fishing at the true F_MSY. Change is the mean yearly change of the advice, over MSY. Each is a mean
over stocks. What lengths change is mostly due to the rule's other percentile, which trades risk for yield.

Expect more risk where hard fishing has all but emptied a stock, as under Ricker recruitment, and less yield
with an index as rough as many real surveys. Neither is simulated. Nor are the objective `osy`, a headline
other than the ensemble, a quota that is overfished, unfilled or misreported, and a lasting change in
productivity.

Seeds under 10,000 had a part in choosing the rules, and those from 20,000 in learning. Report from other
seeds only.
"""

import itertools
import math
import sys

import pandas as pd
from measure import in_parallel
from scores import markdown

import catchbook
from catchbook._advice.harvest_rules import trend_rule
from catchbook._inputs.table_input import stock_of
from catchbook._models.ensemble import estimator
from catchbook._problems import CannotEstimate
from catchbook._simulate.fishery import FLAWS, HISTORIES, follow, random_fishery

MEASURES = ["risk", "catch", "change"]
MOST_RISK, LEAST_YIELD = 5, 80


def by_model(with_index=True, with_lengths=False, **settings):
    def adviser(fishery, quota):
        table = pd.DataFrame(fishery.book(with_index))
        resilience = fishery.resilience if fishery.resilience_is_known else None
        arguments = {"last_advice": quota, "resilience": resilience} | settings
        if with_lengths:
            arguments |= {"lengths": pd.DataFrame(fishery.lengths), "linf": fishery.sampling.linf}
        advice = catchbook.advise(table, seed=fishery.year, **arguments)
        if not math.isfinite(advice.catch):
            raise CannotEstimate(advice.reason)
        return advice.catch

    return adviser


def by_trend(fishery, _):
    return trend_rule(stock_of(pd.DataFrame(fishery.book()), {}, "the benchmark").standard.data)


def constant(fishery, quota):
    return fishery.book()[-1]["catch"] if quota is None else quota


RULES = {
    "Stepped rule": by_model(),
    "ICES rule": by_model(advice_rule="ices"),
    "Trend rule": by_trend,
    "Constant catch": constant,
    "Catch alone": by_model(with_index=False),
    "Both index and lengths": by_model(with_lengths=True),
    "Lengths and no index": by_model(with_index=False, with_lengths=True),
}
WITHOUT_LENGTHS = {"Both index and lengths": "Stepped rule", "Lengths and no index": "Catch alone"}


def outcome(rule, seed, is_quick):
    """Follow one rule on one stock, and return its measures. A year with no advice keeps the last quota."""
    refusals = []
    if is_quick:
        estimator.TARGET_EFFECTIVE, estimator._DRAWS, estimator.needs_more_draws = 400, 500, lambda *_: False

    def adviser(fishery, quota):
        try:
            return RULES[rule](fishery, quota)
        except (catchbook.InputError, CannotEstimate) as problem:
            print(f"{rule}, seed {seed}, books to {fishery.year - 1}: {problem}", file=sys.stderr)
            refusals.append(str(problem))
            return constant(fishery, quota)

    measures = follow(seed, adviser)._asdict()
    counts = {"no_advice": len(refusals), "stopped": sum("`settled" in refusal for refusal in refusals)}
    fishery = random_fishery(seed)
    kinds = {
        "history": fishery.history,
        "flaw": fishery.flaw,
        "past": "harsh" if fishery.is_harsh else "mild",
    }
    return {"rule": rule, "seed": seed} | kinds | measures | counts


def overall_table(rows):
    lines = [
        [rule]
        + [f"{100 * rule_rows[name].mean():.1f}% ± {100 * rule_rows[name].sem():.1f}" for name in MEASURES]
        + [f"{rule_rows['catch'].median():.0%}", f"{rule_rows['b_bmsy'].median():.2f}"]
        + [str(rule_rows["no_advice"].sum()), str(rule_rows["stopped"].sum())]
        for rule, rule_rows in rows.groupby("rule", sort=False)
    ]
    headers = ["Rule", "Risk", "Yield", "Change", "Median yield", "Last B/B_MSY"]
    return markdown([*headers, "Years with no advice", "Of them, stopped by a doubt"], lines)


def gain_table(rows):
    """Tabulate what lengths change. Comparing each stock with itself gives a smaller standard error."""
    by_rule, lines = dict(iter(rows.set_index("seed").groupby("rule")[MEASURES])), []
    for rule, before in WITHOUT_LENGTHS.items():
        if {rule, before} <= by_rule.keys():
            gains = 100 * (by_rule[rule] - by_rule[before])
            lines.append(
                [rule, *(f"{gains[name].mean():+.1f} ± {gains[name].sem():.1f}" for name in MEASURES)]
            )
    return markdown(["Against no lengths (points)", "Risk", "Yield", "Change"], lines)


def table_by(rows, kind, names):
    means, rules = rows.groupby([kind, "rule"])[MEASURES].mean(), rows["rule"].unique()
    lines = [
        [name, *(" / ".join(f"{100 * value:.0f}" for value in means.loc[name, rule]) for rule in rules)]
        for name in names
        if name in means.index
    ]
    return markdown([f"Risk / yield / change (%), by {kind}", *rules], lines)


def risk_against_yield(rows, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    whole, by_history, by_flaw = figure.subplots(1, 3, sharey=True)
    for number, (rule, rule_rows) in enumerate(rows.groupby("rule", sort=False)):
        risk, caught, colour = 100 * rule_rows["risk"], 100 * rule_rows["catch"], f"C{number}"
        errors = {"xerr": 2 * risk.sem(), "yerr": 2 * caught.sem()}
        whole.errorbar(risk.mean(), caught.mean(), **errors, fmt="o", color=colour, label=rule)
        for axes, kind, names in ((by_history, "history", HISTORIES), (by_flaw, "flaw", FLAWS)):
            for name, marker in zip(names, "o^svD", strict=False):
                chosen = rule_rows[kind] == name
                axes.plot(risk[chosen].mean(), caught[chosen].mean(), marker, color=colour)
                if not number:
                    axes.plot([], [], marker, color="grey", label=name)
    titles = {
        whole: "All stocks, ± 2 standard errors",
        by_history: "By history",
        by_flaw: "By the index's flaw",
    }
    for axes, title in titles.items():
        axes.fill_between([0, MOST_RISK], LEAST_YIELD, 120, color="#e3f1e3", zorder=0)
        axes.set(title=title, xlabel="Risk (%)", xlim=(-0.4, None), ylim=(30, 120))
        axes.legend(frameon=False, fontsize=9, loc="lower right")
    whole.set_ylabel("Yield (%)")
    figure.savefig(path, dpi=90)


def main(count="400", first_seed="10000", plot="closed-loop.png", *chosen):
    by_word = {rule.split()[0].lower(): rule for rule in RULES}
    if set(chosen) - {*by_word, "late", "quick"}:
        raise SystemExit(f"Choose rules from {', '.join(by_word)}.")
    rules = [by_word[word] for word in chosen if word in by_word] or list(RULES)
    seeds = itertools.count(int(first_seed))
    if "late" in chosen:
        seeds = (seed for seed in seeds if (HISTORIES[seed % 5], FLAWS[seed % 4]) == ("collapsed", "short"))
    seeds = list(itertools.islice(seeds, int(count)))
    jobs = [(rule, seed, "quick" in chosen) for rule in rules for seed in seeds]
    rows = pd.DataFrame(in_parallel(outcome, jobs))
    print(overall_table(rows), gain_table(rows), sep="\n")
    for kind, names in (("history", HISTORIES), ("flaw", FLAWS), ("past", ("mild", "harsh"))):
        print(table_by(rows, kind, names))
    rows.to_csv(plot.removesuffix(".png") + ".csv", index=False)
    risk_against_yield(rows, plot)


if __name__ == "__main__":
    main(*sys.argv[1:])
