"""A curve from a paper's parameters. It has no draws, so its figures have no interval."""

import numpy as np

from catchbook._models import remarks
from catchbook._models.curve import Curve, peak_depletion
from catchbook._models.equilibrium import SCHAEFER, line_curve
from catchbook._models.fit import Fit
from catchbook._phrases import say
from catchbook._problems import CannotEstimate
from catchbook._settings.stock import PublishedSettings


def fit_published(settings: PublishedSettings) -> Fit:
    given = settings.published
    if given is None:
        raise CannotEstimate(say("It needs the setting `published`."))
    if given.r and given.k:
        status = given.biomass / (given.k * peak_depletion(given.shape)) if given.biomass else np.nan
        curve = Curve.from_parameters(given.r, given.k, given.q or np.nan, given.shape, b_last=status)
    elif given.a is None or given.b is None or given.b >= 0 or (given.shape == SCHAEFER and given.a <= 0):
        raise CannotEstimate(
            say("The published line has no MSY: its slope must be negative and its CPUE positive.")
        )
    else:
        curve = line_curve(given.a, given.b, given.shape, given.regions)
    return Fit(
        "published",
        curve,
        remarks=[remarks.AS_PUBLISHED(), *([remarks.SOURCE(source=given.source)] if given.source else [])],
    )
