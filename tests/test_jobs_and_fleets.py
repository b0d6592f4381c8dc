"""What the first screen says of a fishery's jobs, and of a fleet that also fishes other stocks."""

from dataclasses import replace

import numpy as np
import pytest
from worded import STOCK_SETTINGS, assess_worded_stocks, view_of

from catchbook._report.first_screen import first_screen


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return assess_worded_stocks(tmp_path_factory.mktemp("worded"))


@pytest.mark.parametrize(
    "catch, effort, share_of_jobs", [(0, 0, 0), (0, np.nan, 0), (0.5, 0.5, 0.5), (1, 1, 1), (1, np.nan, 1)]
)
def test_todays_jobs_follow_the_effort_and_a_closed_fishery_has_none(finished, catch, effort, share_of_jobs):
    """`catch` and `effort` multiply those of the last year, for which the jobs are given."""
    view = view_of(finished, "kilka")
    data = view.data
    view.data = replace(
        data,
        catch=np.append(data.catch[:-1], catch * data.catch[-1]),
        effort=np.append(data.effort[:-1], effort * data.effort[-1]),
    )
    assert view.of("jobs_now").value == pytest.approx(share_of_jobs * STOCK_SETTINGS["kilka"]["jobs"])


@pytest.mark.parametrize("stock", ["kilka", "paper"])
@pytest.mark.parametrize("shares_effort", [False, True])
def test_a_shared_fleet_is_among_the_caveats(finished, stock, shares_effort):
    view = view_of(finished, stock)
    view.stock = replace(view.stock, shares_effort=shares_effort)
    assert (
        any("The same boats fish other" in caveat for caveat in first_screen(view).caveats) == shares_effort
    )
