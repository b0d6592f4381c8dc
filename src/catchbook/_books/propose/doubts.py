"""Find what a table's words put in doubt: a cost that lacks items, a change of method, a sample of trips."""

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median

from catchbook._books import series_remarks
from catchbook._books.language.matching import YEAR_IN_TEXT, has_word, lists_in, normalize_text, word_pattern
from catchbook._books.language.meanings import is_total, meaning_of
from catchbook._books.language.money_terms import leaves_out_fixed_costs, names_a_cost_item
from catchbook._books.language.units import unit_of
from catchbook._books.propose.captions import captions
from catchbook._books.propose.proposal import Proposal
from catchbook._phrases import joined, say
from catchbook._settings.errors import shortened

_NEW_WAY = re.compile(
    "{0}(?: \\w+){{0,2}} {1}|{1}(?: \\w+){{0,2}} {0}".format(
        word_pattern("changes").pattern, word_pattern("ships", "methods").pattern
    )
)
_CORRECTED = re.compile(rf"(?<!not )(?<!non )(?<!no ){word_pattern('corrected').pattern}")
_IN_UNITS = [
    re.compile(rf"\b(?:in|en|em|per|par|por|from|to) (?:\w+ )?{word_pattern(name).pattern}")
    for name in lists_in("effort_units")
    if not name.endswith("month")
]
_NUMBERED = re.compile(r"(.*?)(\d{1,9})").fullmatch
# The share of a year's trip numbers that a sample has. With fewer, the numbers are a database's keys.
_LEAST_SAMPLED, _MOST_SAMPLED = 0.01, 0.5
_FEWEST_NUMBERS = 8


def mark_doubts(proposal: Proposal) -> None:
    """Mark the doubts on a table's series. Call it once the description is final."""
    lines = proposal.extraction.series
    left_out = dict.fromkeys(cells.what for cells in proposal.extraction.left_out)
    items = [text for text in left_out if names_a_cost_item(text)]
    sign = ""
    if any(line.logbook for line in lines):
        sign = _sample_sign_in_words(proposal) or _sample_sign_in_numbers(proposal)
    logbook = next((line.logbook._replace(sign_of_a_sample=sign) for line in lines if line.logbook), None)
    for line in lines:
        line.is_unheaded, line.logbook = proposal.is_unheaded, logbook
        if line.key.measure not in ("catch", "effort"):
            line.doubts = proposal.money_doubts.get(line.label, ())
        if items and "cost" in line.key.measure:
            line.doubts += _doubt_uncounted_costs(line.label, items)
    if lines and not proposal.description.trips:
        _remark_on_changes(proposal)


def _doubt_uncounted_costs(label: str, items: list[str]) -> tuple[str, ...]:
    """Return the doubt that a cost lacks these items, unless its label says that it is the whole."""
    if is_total(label) and not leaves_out_fixed_costs(label):
        return ()
    doubt = say(
        "{items} is not counted in the cost. If it should be, give one column with the sum of all the items.",
        items=joined(map(repr, items), ", "),
    )
    return (doubt,)


def _remark_on_changes(proposal: Proposal) -> None:
    """Add a doubt for each note on a change: under the table if it names a year, or in a column of notes."""
    layout = proposal.layout
    notes = [note for note in layout.notes if YEAR_IN_TEXT.search(note)]
    for axis in (axis for axis in layout.down if meaning_of(axis.header).dimension == "note"):
        notes += sorted(set(axis.texts))
    for note in (note for note in dict.fromkeys(notes) if _states_a_change(proposal, note)):
        place = "".join(YEAR_IN_TEXT.findall(note)[-1:]) or note[:30]
        proposal.remark(
            series_remarks.CHANGE_IN_A_NOTE(proposal.sheet.title, note=shortened(note, 160), at=place)
        )


def _states_a_change(proposal: Proposal, note: str) -> bool:
    """Whether a note states a change of unit, ship or method. Only a person can say what to do about it."""
    words, lines, unit = normalize_text(note), proposal.extraction.series, unit_of(note)
    if _CORRECTED.search(words):
        return False
    measures = {line.key.measure for line in lines}
    names_two_units = sum(bool(pattern.search(words)) for pattern in _IN_UNITS) > 1
    if "index" in measures and _NEW_WAY.search(words):
        return True
    if measures & {"effort", "index"} and names_two_units:
        return True
    factors = {line.factor for line in lines if line.key.measure == "catch"}
    has_a_figure = re.search(r"\d", YEAR_IN_TEXT.sub("", note).replace("000", "").replace("1", ""))
    names_another_weight = bool(factors and unit.tonnes and unit.to_tonnes not in factors)
    return names_another_weight and not has_a_figure and not proposal.given.unit


def _sample_sign_in_words(proposal: Proposal) -> str:
    """Return the words that suggest a sample of trips, or "". The header of a survey's index is no sign."""
    lines = proposal.extraction.series
    indices = {line.columns[0] for line in lines if line.key.measure not in ("catch", "effort")}
    headers = [proposal.grid.header(column) for column in proposal.grid.columns if column not in indices]
    texts = (*captions(proposal.frame), *headers, *proposal.layout.notes)
    return next((f"it says {text!r}" for text in texts if has_word(text, "samples", "raising_factors")), "")


def _sample_sign_in_numbers(proposal: Proposal) -> str:
    """Return a sign of a sample if most trip numbers are skipped, all through the year, and else "".

    Blocks of numbers, as ports may have, are no sign.
    """
    if not (axis := next((axis for axis in proposal.layout.down if axis.role == "trip"), None)):
        return ""
    lines = proposal.extraction.series
    years = {row: year for line in lines for row, year in zip(line.rows, line.years, strict=True)}
    by_year: dict[tuple[int, str], set[int]] = defaultdict(set)
    for row, text in zip(proposal.layout.rows, axis.texts, strict=True):
        if row in years and (match := _NUMBERED(text)):
            by_year[years[row], match[1]].add(int(match[2]))
    if not (runs := [sorted(numbers) for numbers in by_year.values() if len(numbers) >= _FEWEST_NUMBERS]):
        return ""
    # Numbers that run on through all years, in any order, skip nothing.
    every = set().union(*runs)
    if len(every) == sum(map(len, runs)) and len(every) > _MOST_SAMPLED * (max(every) - min(every)):
        return ""
    share = median(len(run) / (run[-1] - run[0] + 1) for run in runs)
    step = median(median(b - a for a, b in pairwise(run)) for run in runs)
    is_sampled = _LEAST_SAMPLED < share < _MOST_SAMPLED and step > 1
    return f"it has only {share:.0%} of the numbers in {axis.header!r}" if is_sampled else ""
