"""Score estimates against a truth.

Error, bias       The median of estimate / truth - 1, without and with its sign.
Held              The share of 95% intervals that hold the truth.
Width             The median of the upper limit over the lower.
Rank              Spearman's correlation of the estimates with the truths.
Side              The share on the right side of B_MSY, or of F_MSY.
Sure, and right   Of the statements of the side made with a chance of 90% or more, those that were right.
False all-clears  Of the stocks truly under 0.5 B_MSY, those given 25% or less of being below B_MSY.

A fit that gives no estimate counts as wrong in error, held and side. It is left out of bias and width.
Where most stocks are alike, the guess that uses no data has a low error. So read the error with the rank.
"""

import numpy as np
import pandas as pd

QUANTITIES = {"b_bmsy": "B/B_MSY", "f_fmsy": "F/F_MSY", "msy": "MSY"}


def outcome(fit, truths):
    """Return one row: each estimate, its truth, and the share of draws under the truth, and under 1."""
    row, estimates = {"model": fit.model}, fit.estimates()
    for name, truth in truths.items():
        row[f"{name}_truth"] = truth
        if estimate := estimates.get(name):
            draws = {"b_bmsy": fit.curve.b_last, "f_fmsy": fit.curve.f_last, "msy": fit.curve.msy}[name][1:]
            row |= dict(zip((name, f"{name}_lower", f"{name}_upper"), estimate, strict=True))
            if len(draws):
                row |= {f"{name}_rank": np.mean(draws < truth), f"{name}_below": np.mean(draws < 1)}
    return row


def guessed(rows):
    """Guess each stock as the median truth of the other folds. MSY is a share of the largest catch."""
    guess = rows[["stock", *(f"{name}_truth" for name in QUANTITIES if f"{name}_truth" in rows)]].copy()
    for name in (name for name in QUANTITIES if f"{name}_truth" in rows):
        scale = rows["largest_catch"] if name == "msy" else 1
        truths = rows[f"{name}_truth"] / scale
        guess[name] = scale * rows["fold"].map(
            {fold: truths[rows["fold"] != fold].median() for fold in set(rows["fold"])}
        )
    return guess


def _columns(rows, name):
    """Return one quantity's columns, for the stocks with a truth. A missing estimate is NaN."""
    parts = ["truth", "value", "lower", "upper", "rank", "below"]
    table = rows.reindex(columns=[name if part == "value" else f"{name}_{part}" for part in parts])
    return table.set_axis(parts, axis=1).astype(float).dropna(subset="truth")


def is_right_side(rows, name="b_bmsy"):
    table = _columns(rows, name)
    return table["value"].notna() & ((table["value"] < 1) == (table["truth"] < 1))


def measures(rows, name):
    table = _columns(rows, name)
    if table["value"].isna().all():
        return {}
    scores = {
        "stocks": len(table),
        "error": (table["value"] / table["truth"] - 1).abs().fillna(np.inf).median(),
        "bias": (table["value"] / table["truth"] - 1).median(),
        "held": table["truth"].between(table["lower"], table["upper"]).mean(),
        "width": (table["upper"] / table["lower"]).median(),
    }
    if name != "msy":
        right, sure = is_right_side(rows, name), (table["below"] >= 0.9) | (table["below"] <= 0.1)
        scores["rank"] = table["value"].corr(table["truth"], method="spearman")
        scores |= {"side": right.mean(), "sure": sure.sum(), "sure_right": (sure & right).sum()}
    if name == "b_bmsy":
        depleted = table["truth"] < 0.5
        scores |= {"depleted": depleted.sum(), "all_clears": (depleted & (table["below"] <= 0.25)).sum()}
    return scores


def markdown(headers, rows):
    return (
        "\n".join(f"| {' | '.join(map(str, row))} |" for row in (headers, ["---"] * len(headers), *rows))
        + "\n"
    )


def score_table(groups, name):
    """Return a Markdown table of the measures of one quantity. `groups` maps a label to its rows."""
    cells = {
        "Cases": lambda m: m["stocks"],
        "Error": lambda m: f"{m['error']:.0%}" if np.isfinite(m["error"]) else "none",
        "Bias": lambda m: f"{m['bias']:+.0%}",
        "Held": lambda m: "" if np.isnan(m["width"]) else f"{m['held']:.0%}",
        "Width": lambda m: "no limit" if m["width"] >= 1000 else f"{m['width']:.1f}".replace("nan", ""),
    }
    if name != "msy":
        cells["Rank"] = lambda m: "" if np.isnan(m["width"]) else f"{m['rank']:.2f}"
        cells["Side"] = lambda m: f"{m['side']:.0%}"
        cells["Sure, and right"] = lambda m: f"{m['sure_right']} of {m['sure']}"
    if name == "b_bmsy":
        cells["False all-clears"] = lambda m: f"{m['all_clears']} of {m['depleted']}"
    by_label = {label: scores for label, rows in groups.items() if (scores := measures(rows, name))}
    lines = [
        [label, *(cell(label_scores) for cell in cells.values())] for label, label_scores in by_label.items()
    ]
    return markdown([QUANTITIES[name], *cells], lines)


def calibration_plot(panels, path):
    """Plot how often the central interval of each size held the truth. `panels` maps a title to its rows."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 0.6 + 3 * len(panels)), layout="constrained")
    grid, sizes = (
        figure.subplots(len(panels), 3, sharex=True, sharey=True, squeeze=False),
        np.linspace(0, 0.95, 20),
    )
    models, lines = list(pd.concat(panels.values())["model"].unique()), {}
    for (title, rows), row in zip(panels.items(), grid, strict=True):
        for (name, label), axes in zip(QUANTITIES.items(), row, strict=True):
            axes.plot([0, 100], [0, 100], color="grey", linestyle=":")
            for model, model_rows in rows.groupby("model", sort=False):
                if (rank := _columns(model_rows, name)["rank"]).notna().any():
                    held = [100 * ((rank - 0.5).abs() <= size / 2).mean() for size in sizes]
                    number = models.index(model)
                    look = {"color": f"C{number}", "linestyle": "-" if number < 10 else "--"}
                    (lines[model],) = axes.plot(100 * sizes, held, linewidth=1.2 if number else 3, **look)
            axes.set(title=f"{label}, {title}", xlim=(0, 100), ylim=(0, 100))
    figure.supxlabel("Size of the interval (%). An honest model lies on the dotted line.", fontsize=10)
    figure.supylabel("Intervals that held the truth (%)", fontsize=10)
    figure.legend(lines.values(), lines.keys(), loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=90)
