"""The tables and twins that let a remark's fields be translated keep step with what they stand for."""

from typing import get_args

import pytest

from catchbook._books.combine.money_doubts import _UNITS
from catchbook._books.description import Key
from catchbook._books.formats.sheet import Printed, Sheet
from catchbook._books.language.vocabulary import EFFORT_UNITS
from catchbook._phrases import Phrase
from catchbook._settings.book import Measure


@pytest.mark.parametrize(
    "sheet",
    [
        Sheet("a.csv", "", [[1]]),
        Sheet("a.xlsx", "Catch", [[1]], top=3, left=27),
        Sheet("a.pdf", "", [[1]], top=1, left=1, printed=[Printed(4, 9), Printed(5, 1)]),
    ],
)
def test_a_worded_place_reads_as_the_plain_one(sheet):
    assert isinstance(sheet.worded_place(0, 0), Phrase) and sheet.worded_place(0, 0) == sheet.place(0, 0)


def test_every_unit_and_measure_has_a_phrase():
    assert _UNITS.keys() == EFFORT_UNITS.keys()
    assert all(isinstance(str(Key(measure)), Phrase) for measure in get_args(Measure))
