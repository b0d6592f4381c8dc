"""How often a result of each kind was right on real stocks. The benchmarks write the file."""

import tomllib
from pathlib import Path

from catchbook._models.real_error import real_errors
from catchbook._models.registry import DEFAULT_HEADLINE, has_recent_lengths, rests_on_catch_alone
from catchbook._phrases import say
from catchbook._report.view import View

_KINDS = {
    "catch alone": say("from catch alone"),
    "accepted": say("with an index, and accepted,"),
    "cannot tell": say("with an index, but no clear status,"),
    "index": say("with an index"),
    "lengths": say("with an index and lengths"),
    "lengths, no index": say("with lengths and no index"),
}


def _kind_of(view: View) -> str:
    assert view.fit is not None
    if rests_on_catch_alone(view.fit):
        return "catch alone"
    if view.fit.model != DEFAULT_HEADLINE:
        return "index"
    if has_recent_lengths(view.fit):
        return "lengths" if "fitted" in view.fit.tables else "lengths, no index"
    if view.headline.accepted:
        return "accepted"
    return "cannot tell" if any(c.name == "status" for c in view.failed_checks(view.fit.model)) else "index"


def _records() -> dict[str, dict[str, dict[str, float]]]:
    return tomllib.loads(Path(__file__).with_name("track_record.toml").read_text(encoding="utf-8"))


def value_of_lengths_sentence() -> str:
    """Say how much lengths improved the estimates of real stocks."""
    return say(
        "On {stocks} real stocks, lengths with `linf` took the usual error in the stock's size from"
        " {error_without:.0%} to {error:.0%}, and made its interval {narrower:.0%} narrower.",
        **_records()[DEFAULT_HEADLINE]["lengths"],
    )


def cross_check_sentence() -> str:
    """Warn that the other models' intervals are too narrow, so that nobody picks one for being surer."""
    calibrated = (DEFAULT_HEADLINE, *real_errors())
    others = [
        record for model, kinds in _records().items() if model not in calibrated for record in kinds.values()
    ]
    best = max(record.get("held", 0) for record in others)
    return (
        "The other models are cross-checks. The intervals of the Bayesian models and of CMSY include the"
        " error that each showed on real stocks. The rest are too sure, even where they are accepted: none of"
        f" their 95% intervals for the size of a real stock held the truth more than {best:.0%} of the time."
    )


def track_record_sentence(view: View, in_brief: bool = False) -> str:
    """Say how often this model's results, from data of this kind, were right on real stocks."""
    assert view.fit is not None
    kind = _kind_of(view)
    record = _records().get(view.fit.model, {}).get(kind)
    if record is None:
        return say(
            "This kind of result has not been tried on real stocks, so how often it is right is not known."
        )
    if "side" not in record:
        return say(
            "On {stocks} real stocks with a full assessment, this model's results {kind} had the assessed MSY"
            " within their 95% interval {msy_held:.0%} of the time.",
            kind=_KINDS[kind],
            **record,
        )
    if in_brief:
        return say(
            "In tests on real stocks, such results were right about the stock's state {side:.0%} of the time"
            " (a guess with no data: {guess_side:.0%}).",
            **record,
        )
    return say(
        "On {stocks} real stocks with a full assessment, this model's results {kind} were on the right side"
        " of B_MSY {side:.0%} of the time (a guess with no data: {guess_side:.0%}), and their 95% interval"
        " held the assessed size {held:.0%} of the time.",
        kind=_KINDS[kind],
        **record,
    )
