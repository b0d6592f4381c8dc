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
    """Make the curve from the setting `published`: r and K, or else the line U = a + bE."""
    paper = settings.published
    if paper is None:
        raise CannotEstimate(say("It needs the setting `published`."))
    if paper.r and paper.k:
        status = paper.biomass / (paper.k * peak_depletion(paper.shape)) if paper.biomass else np.nan
        curve = Curve.from_parameters(paper.r, paper.k, paper.q or np.nan, paper.shape, b_last=status)
    elif paper.a is None or paper.b is None or paper.b >= 0 or (paper.shape == SCHAEFER and paper.a <= 0):
        raise CannotEstimate(
            say("The published line has no MSY: its slope must be negative and its CPUE positive.")
        )
    else:
        curve = line_curve(paper.a, paper.b, paper.shape, paper.regions)
    return Fit(
        "published",
        curve,
        remarks=[remarks.AS_PUBLISHED(), *([remarks.SOURCE(source=paper.source)] if paper.source else [])],
    )
