"""Each unit and measure that a remark can name has a phrase that can be translated."""

from typing import get_args

from catchbook._books.combine.money_doubts import _UNITS
from catchbook._books.data_model import Key
from catchbook._books.extract.lines import _KEYED_AS
from catchbook._books.language.vocabulary import section
from catchbook._phrases import Phrase
from catchbook._settings.book import Measure


def test_every_unit_and_measure_has_a_phrase():
    assert _UNITS.keys() == set(section("effort_units"))
    measures = {_KEYED_AS.get(measure, measure) for measure in get_args(Measure)} - {"numbers", "nothing"}
    assert all(isinstance(str(Key(measure)), Phrase) for measure in measures)
