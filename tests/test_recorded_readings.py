"""Each recorded book must still come out the same, ids and doubts included."""

import pytest
from helpers import needs_shared
from recorded_readings import READINGS, own_cases, reading_of, sample_cases, savings_of, unpacked

BATCHES = 4


def changes_in(cases, folder):
    recorded = unpacked(READINGS)
    return [
        (name, saving, recorded[name][saving], now)
        for name, case in cases
        if name in recorded
        for saving, files in savings_of(case)
        if (now := reading_of(case, files, folder)) != recorded[name][saving]
    ]


@pytest.mark.parametrize("batch", range(BATCHES))
def test_our_own_books_read_as_recorded(tmp_path, batch):
    cases = list(own_cases().items())[batch::BATCHES]
    assert len(cases) > 100 and not changes_in(cases, tmp_path)


@needs_shared
def test_the_sample_books_read_as_recorded(tmp_path):
    cases = sample_cases().items()
    assert len(cases) > 40 and not changes_in(cases, tmp_path)
