"""What is to be said of a table once its figures are known: hidden cells, notes of a change, signs of a sample."""

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median

from catchbook._books import remarks, series_remarks
from catchbook._books.extract.series import Series
from catchbook._books.language.matching import YEAR_IN_TEXT, any_of, has, lists_in, plain
from catchbook._books.language.meanings import is_total, meaning
from catchbook._books.language.money_terms import leaves_out_fixed_costs, names_a_cost_item
from catchbook._books.language.units import unit_of
from catchbook._books.propose.captions import captions
from catchbook._books.propose.proposal import Proposal
from catchbook._phrases import joined, say
from catchbook._remarks import first_few, runs_of, spans
from catchbook._settings.book import BLANK
from catchbook._settings.errors import shortened

_NEW_WAY = re.compile(
    "{0}(?: \\w+){{0,2}} {1}|{1}(?: \\w+){{0,2}} {0}".format(
        any_of("changes").pattern, any_of("ships", "methods").pattern
    )
)
_CORRECTED = re.compile(rf"(?<!not )(?<!non )(?<!no ){any_of('corrected').pattern}")
_IN_UNITS = [
    re.compile(rf"\b(?:in|en|em|per|par|por|from|to) (?:\w+ )?{any_of(name).pattern}")
    for name in lists_in("effort_units")
    if not name.endswith("month")
]
_NUMBERED = re.compile(r"(.*?)(\d{1,9})").fullmatch
# Shares of a year's run of trip numbers that a sample has. With fewer, the numbers are a database's keys.
_SAMPLED_SHARE = (0.01, 0.5)
_FEWEST_NUMBERS = 8


def settle_hidden(proposal: Proposal) -> None:
    """Earlier years, months and other stocks are only folded away. Later years are plans. A part may be either."""
    sheet = proposal.sheet
    if proposal.given.hidden or not (sheet.hidden_rows or sheet.hidden_columns):
        return
    shown: dict[str, set[int]] = defaultdict(set)
    hidden: dict[tuple[int, int], tuple[Series, int, str]] = {}
    for line in (own for own in proposal.extraction.series if not own.total_over):
        for at, year, period, _ in (own for own in line.entries() if own.value and own.year):
            if sheet.is_hidden(line.rows[at]) or sheet.is_column_hidden(line.columns[at]):
                hidden[line.rows[at], line.columns[at]] = line, year, "" if line.is_trips else period
            else:
                shown[line.key.stock].add(year)
    last = max((max(years) for years in shown.values()), default=0)
    odd = [
        cell
        for cell, (line, year, period) in hidden.items()
        if year > last or (year in shown[line.key.stock] and not period)
    ]
    rows = [
        spans(run)
        for run in runs_of(sorted({sheet.number_of(row) for row, _ in odd or hidden if sheet.is_hidden(row)}))
    ]
    columns = [
        f"{sheet.letters_of(own)} ({proposal.grid.header(own)})"
        for own in sorted({c for _, c in odd or hidden if sheet.is_column_hidden(c)})
    ]
    what = " and ".join(
        f"{name} {first_few(own, 4)}" for name, own in (("rows", rows), ("columns", columns)) if own
    )
    if hidden and shown and all(year > last for _, year, _ in hidden.values()):
        proposal.set("hidden", "ignore", "the hidden figures are of later years than any that shows")
        proposal.remark(remarks.HIDDEN(sheet.title, what=what, done="left out", other="read"))
    elif odd:
        sentence = f"the hidden {what} would add to the figures that show. Say whether hidden cells count."
        proposal.ask(
            "hidden", sheet.title, sentence, {"hidden": BLANK}, [{"hidden": "ignore"}, {"hidden": "read"}]
        )
    elif hidden:
        proposal.set(
            "hidden", "read", "the hidden figures are of earlier years, of months or of other stocks"
        )
        proposal.remark(remarks.HIDDEN(sheet.title, what=what, done="read", other="ignore"))


def mark_doubts(proposal: Proposal) -> None:
    """On the series of the final description."""
    lines, layout = proposal.extraction.series, proposal.layout
    left_out = dict.fromkeys(own.what for own in proposal.extraction.left_out)
    items = [text for text in left_out if names_a_cost_item(text)]
    sign = _sign_in_words(proposal) or _sign_in_numbers(proposal) if any(own.logbook for own in lines) else ""
    logbook = next((own.logbook._replace(sign_of_a_sample=sign) for own in lines if own.logbook), None)
    for line in lines:
        line.is_unheaded, line.logbook = proposal.is_unheaded, logbook
        line.doubts = (
            proposal.money_doubts.get(line.label, ()) if line.key.measure not in ("catch", "effort") else ()
        )
        if (
            items
            and "cost" in line.key.measure
            and (not is_total(line.label) or leaves_out_fixed_costs(line.label))
        ):
            line.doubts += (
                say(
                    "{items} is not counted in the cost. If it should be, give one column with the sum of all"
                    " the items.",
                    items=joined(map(repr, items), ", "),
                ),
            )
    in_rows = (
        text
        for own in layout.down
        if meaning(own.header).dimension == "note"
        for text in sorted(set(own.texts))
    )
    notes = dict.fromkeys(layout.notes, False) | dict.fromkeys(in_rows, True)
    for note, is_in_a_row in notes.items() if lines and not proposal.description.trips else ():
        if (is_in_a_row or YEAR_IN_TEXT.search(note)) and _states_a_change(proposal, note):
            at = "".join(YEAR_IN_TEXT.findall(note)[-1:]) or note[:30]
            proposal.remark(
                series_remarks.CHANGE_IN_A_NOTE(proposal.sheet.title, note=shortened(note, 160), at=at)
            )


def _states_a_change(proposal: Proposal, note: str) -> bool:
    """Of a unit, a ship or a method. Only a person can say what to do about it."""
    words, lines, unit = plain(note), proposal.extraction.series, unit_of(note)
    names_a_way = _NEW_WAY.search(words), sum(bool(own.search(words)) for own in _IN_UNITS) > 1
    if _CORRECTED.search(words) or not (any(names_a_way) or unit.tonnes):
        return False
    measures, factors = (
        {own.key.measure for own in lines},
        {own.factor for own in lines if own.key.measure == "catch"},
    )
    if ("index" in measures and names_a_way[0]) or (measures & {"effort", "index"} and names_a_way[1]):
        return True
    is_a_unit_alone = not re.search(r"\d", YEAR_IN_TEXT.sub("", note).replace("000", "").replace("1", ""))
    return bool(
        factors
        and unit.tonnes
        and is_a_unit_alone
        and not proposal.given.unit
        and unit.to_tonnes not in factors
    )


def _sign_in_words(proposal: Proposal) -> str:
    """Of a sample of trips. A column of a survey's index is none."""
    indices = {
        own.columns[0] for own in proposal.extraction.series if own.key.measure not in ("catch", "effort")
    }
    headers = [proposal.grid.header(column) for column in proposal.grid.columns if column not in indices]
    texts = (*captions(proposal.frame), *headers, *proposal.layout.notes)
    return next((f"it says {text!r}" for text in texts if has(text, "samples", "raising_factors")), "")


def _sign_in_numbers(proposal: Proposal) -> str:
    """Most numbers are skipped, all through the year. Blocks of numbers, as ports may have, are no sign."""
    if not (axis := next((own for own in proposal.layout.down if own.role == "trip"), None)):
        return ""
    years = {
        row: year for own in proposal.extraction.series for row, year in zip(own.rows, own.years, strict=True)
    }
    by_year: dict[tuple[int, str], set[int]] = defaultdict(set)
    for row, text in zip(proposal.layout.rows, axis.texts, strict=True):
        if row in years and (found := _NUMBERED(text)):
            by_year[years[row], found[1]].add(int(found[2]))
    if not (runs := [sorted(own) for own in by_year.values() if len(own) >= _FEWEST_NUMBERS]):
        return ""
    # Numbers that run on through all years, in any order, skip nothing.
    every = set().union(*runs)
    if len(every) == sum(map(len, runs)) and len(every) > _SAMPLED_SHARE[1] * (max(every) - min(every)):
        return ""
    share = median(len(own) / (own[-1] - own[0] + 1) for own in runs)
    step = median(median(b - a for a, b in pairwise(own)) for own in runs)
    is_sampled = _SAMPLED_SHARE[0] < share < _SAMPLED_SHARE[1] and step > 1
    return f"it has only {share:.0%} of the numbers in {axis.header!r}" if is_sampled else ""
