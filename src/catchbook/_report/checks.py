"""The checks in plain words. Their ids are in checks.csv and models.csv."""

from collections.abc import Iterable
from typing import NamedTuple

from catchbook._models.fit import Check
from catchbook._phrases import joined, say


class Wording(NamedTuple):
    """A check's title, and a clause that says what its failure means."""

    title: str
    failure: str


CHECKS = {
    "evidence": Wording(say("Evidence from data"), say("catch alone cannot show how the stock has changed")),
    "convergence": Wording(say("Convergence"), say("the fit did not converge")),
    "status": Wording(
        say("A clear status"), say("the data cannot tell if the stock is above or below B_MSY")
    ),
    "length": Wording(say("Enough years"), say("there are too few years of data")),
    "contrast": Wording(say("Contrast in fishing"), say("fishing has varied too little")),
    "ranges": Wording(say("Settings that fit the data"), say("a range in the settings contradicts the data")),
    "answer": Wording(
        say("A likely reason for the fall in catch"),
        say("the data speak against the reason given for the fall in catch"),
    ),
    "refits": Wording(say("Tests by refitting"), say("the tests by refitting were switched off")),
    "residuals": Wording(
        say("No pattern in the residuals"), say("the fit misses the index for years on end")
    ),
    "retrospective": Wording(
        say("Stability as years are added"), say("the estimates shift as years are added")
    ),
    "hindcast": Wording(
        say("Prediction of the index"), say("it predicts the index no better than its last value")
    ),
    "precision": Wording(say("Narrow enough intervals"), say("the intervals are very wide")),
    "shape": Wording(say("A plausible curve"), say("the production curve has an implausible shape")),
    "shape is known": Wording(say("A known shape"), say("the data do not fix the curve's shape")),
    "learning from data": Wording(say("Learning from the data"), say("the result mostly repeats the priors")),
    "cointegration": Wording(
        say("A real link between catch rate and effort"),
        say("the link between catch rate and effort may be spurious"),
    ),
    "slope": Wording(
        say("A falling catch rate"), say("the catch rate does not clearly fall as effort rises")
    ),
    "range": Wording(say("MSY within the efforts seen"), say("MSY lies far beyond any effort seen")),
    "signs": Wording(say("Plausible signs"), say("growth or catchability may have the wrong sign")),
    "stable growth": Wording(say("Stable growth"), say("the growth rate is too high to be stable")),
    "viable pairs": Wording(
        say("Enough viable stocks"), say("too few stocks could have given these catches")
    ),
    "resilience": Wording(say("A known resilience"), say("the resilience was assumed")),
}


def _wording(check: Check) -> Wording:
    """Return a check's wording. One that CHECKS lacks is shown by its name and its detail."""
    return CHECKS.get(check.name) or Wording(check.name.capitalize(), check.detail)


def check_title(check: Check) -> str:
    return _wording(check).title


def check_titles(checks: Iterable[Check]) -> str:
    return joined(map(check_title, checks), "; ")


def failures(checks: Iterable[Check]) -> str:
    """Say in one line what the failure of these checks means."""
    return joined((_wording(check).failure for check in checks), "; ")
