"""The verdict on an equilibrium line: valid, spurious or untestable, with other words for readers."""

from catchbook._files import Row
from catchbook._phrases import say

# A test that fails to reject does not show that a line is spurious, so readers are not told that it is.
_CLAUSES = {
    "valid": say("the line is valid"),
    "spurious": say("the line is not shown to be valid"),
    "untestable": say("the line is beyond testing"),
}


def _verdict(word: str, reason: str, is_disputed: bool = False) -> dict[str, str]:
    """Return a verdict's record. `wording` completes "the line is", and `clause` is the two together."""
    clause = _CLAUSES[word]
    if is_disputed:
        clause = say("{verdict}, though the two residual tests disagree", verdict=clause)
    return {
        "verdict": word,
        "wording": clause.removeprefix("the line is "),
        "clause": clause,
        "reason": reason,
    }


def untestable(reason: str) -> dict[str, str]:
    """Return the verdict on a line that cannot be tested for this reason."""
    return _verdict("untestable", reason)


def _rejects(test: Row) -> bool:
    return bool(test["statistic"] < test["critical_5"])


def _figures(test: Row) -> str:
    return f"{test['statistic']:.2f} against a 5% critical value of {test['critical_5']:.2f}".replace(
        "-", "−"
    )


def verdict_of(
    cpue_order: int | None, effort_order: int | None, engle_granger: Row, phillips_ouliaris: Row | None = None
) -> dict[str, str]:
    """Return the verdict: valid if CPUE and effort are both I(0), or if Engle-Granger rejects at 5%.

    One test decides, so that the 5% holds. The reason says when Phillips-Ouliaris disagrees.
    """
    if cpue_order == effort_order == 0:
        return _verdict("valid", "CPUE and effort are both stationary, so the residual tests are not needed.")
    if None in (cpue_order, effort_order):
        return untestable("CPUE or effort changes too evenly for the tests to work.")
    is_valid = _rejects(engle_granger)
    is_disputed = phillips_ouliaris is not None and _rejects(phillips_ouliaris) != is_valid
    reason = (
        f"Engle-Granger, which decides, {'finds' if is_valid else 'does not find'} that CPUE and effort are"
        f" cointegrated, or keep to a common line ({_figures(engle_granger)})."
    )
    if phillips_ouliaris is None:
        reason += " Phillips-Ouliaris cannot be run on these series."
    elif is_disputed:
        reason += f" Phillips-Ouliaris {'does not' if is_valid else 'does'} ({_figures(phillips_ouliaris)})."
    if not is_valid:
        reason += (
            " Series that drift can seem related by chance, but a short one can also hide a real relation."
        )
    return _verdict("valid" if is_valid else "spurious", reason, is_disputed)
