"""How estimates are scored against a truth. docs/accuracy-and-speed.md defines the measures."""

import numpy as np
import pandas as pd

QUANTITIES = {"b_bmsy": "B/B_MSY", "f_fmsy": "F/F_MSY", "msy": "MSY"}


def outcome(fit, truths):
    """One row: each estimate beside its truth, with the share of draws under the truth, and under 1."""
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
    """The median truth of the other folds, which uses no data. Its MSY is a share of the largest catch."""
    guess = rows[["stock", *(f"{name}_truth" for name in QUANTITIES if f"{name}_truth" in rows)]].copy()
    for name in (name for name in QUANTITIES if f"{name}_truth" in rows):
        scale = rows["largest_catch"] if name == "msy" else 1
        truths = rows[f"{name}_truth"] / scale
        guess[name] = scale * rows["fold"].map(
            {fold: truths[rows["fold"] != fold].median() for fold in set(rows["fold"])}
        )
    return guess


def _columns(rows, name):
    """Of the stocks with a truth. A missing estimate is NaN, and so counts as wrong."""
    parts = ["truth", "value", "lower", "upper", "rank", "below"]
    table = rows.reindex(columns=[name if part == "value" else f"{name}_{part}" for part in parts])
    return table.set_axis(parts, axis=1).astype(float).dropna(subset="truth")


def is_right_side(rows, name="b_bmsy"):
    own = _columns(rows, name)
    return own["value"].notna() & ((own["value"] < 1) == (own["truth"] < 1))


def measures(rows, name):
    own = _columns(rows, name)
    if own["value"].isna().all():
        return {}
    found = {
        "stocks": len(own),
        "error": (own["value"] / own["truth"] - 1).abs().fillna(np.inf).median(),
        "bias": (own["value"] / own["truth"] - 1).median(),
        "held": own["truth"].between(own["lower"], own["upper"]).mean(),
        "width": (own["upper"] / own["lower"]).median(),
    }
    if name != "msy":
        right, sure = is_right_side(rows, name), (own["below"] >= 0.9) | (own["below"] <= 0.1)
        found["rank"] = own["value"].corr(own["truth"], method="spearman")
        found |= {"side": right.mean(), "sure": sure.sum(), "sure_right": (sure & right).sum()}
    if name == "b_bmsy":
        depleted = own["truth"] < 0.5
        found |= {"depleted": depleted.sum(), "all_clears": (depleted & (own["below"] <= 0.25)).sum()}
    return found


def markdown(headers, rows):
    return (
        "\n".join(f"| {' | '.join(map(str, row))} |" for row in (headers, ["---"] * len(headers), *rows))
        + "\n"
    )


def score_table(groups, name):
    """`groups` maps a label to its rows."""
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
    found = {label: own for label, rows in groups.items() if (own := measures(rows, name))}
    lines = [[label, *(cell(own) for cell in cells.values())] for label, own in found.items()]
    return markdown([QUANTITIES[name], *cells], lines)


def calibration_plot(panels, path):
    """How often the central interval of each size held the truth. `panels` maps a title to all its rows."""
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
            for model, own in rows.groupby("model", sort=False):
                if (rank := _columns(own, name)["rank"]).notna().any():
                    held = [100 * ((rank - 0.5).abs() <= size / 2).mean() for size in sizes]
                    number = models.index(model)
                    look = {"color": f"C{number}", "linestyle": "-" if number < 10 else "--"}
                    (lines[model],) = axes.plot(100 * sizes, held, linewidth=1.2 if number else 3, **look)
            axes.set(title=f"{label}, {title}", xlim=(0, 100), ylim=(0, 100))
    figure.supxlabel("Size of the interval (%). An honest model lies on the dotted line.", fontsize=10)
    figure.supylabel("Intervals that held the truth (%)", fontsize=10)
    figure.legend(lines.values(), lines.keys(), loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=90)
