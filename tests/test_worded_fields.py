"""The tables and twins that let a remark's fields be translated keep step with what they stand for."""

from typing import get_args

from catchbook._books.combine.money_doubts import _UNITS
from catchbook._books.description import Key
from catchbook._books.extract.lines import _KEYED_AS
from catchbook._books.language.vocabulary import section
from catchbook._phrases import Phrase
from catchbook._settings.book import Measure


def test_every_unit_and_measure_has_a_phrase():
    assert _UNITS.keys() == set(section("effort_units"))
    measures = {_KEYED_AS.get(own, own) for own in get_args(Measure)} - {"numbers", "nothing"}
    assert all(isinstance(str(Key(measure)), Phrase) for measure in measures)
