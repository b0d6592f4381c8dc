"""Decide from the labels' words which rows and columns are totals, and which are not to be read."""

import re

from catchbook._books import remarks
from catchbook._books.extract.exclusions import axes_named
from catchbook._books.extract.layout import HEADINGS, NAMES, Axis, Layout
from catchbook._books.language.dates import is_span_of_years, parse_year, parse_year_or_decimal
from catchbook._books.language.fates import fate_in
from catchbook._books.language.matching import has_word, normalize_text, word_pattern
from catchbook._books.language.meanings import (
    is_average,
    is_derived,
    is_part,
    is_ratio,
    is_total,
    meaning_of,
    name_beside_total,
)
from catchbook._books.language.numbers import rough_number
from catchbook._books.language.periods import period_named
from catchbook._books.propose.headers import years_in
from catchbook._books.propose.proposal import Proposal
from catchbook._settings.book import Matcher

BY_ITS_WORD, AVERAGE, HELD_ABOVE = "its word says so", "it is an average", "the line before it holds it"
_PICKED_BY = {"country": "country", "species": "stock", "area": "region"}


def mark_labels(proposal: Proposal) -> None:
    """Add to `totals` and `ignore` the labels whose words show that they are no separate catch."""
    layout, given = proposal.layout, proposal.given
    totals: dict[str, str] = {}
    ignored: dict[str, str] = {}
    not_totals = Matcher(given.not_totals)
    for axis in (*layout.down, *layout.across):
        texts = [text for text in dict.fromkeys(axis.texts) if text]
        if axis.role == "year":
            texts = [text for text in texts if not parse_year_or_decimal(text)]
            ignored |= {text: why for text in texts if (why := _why_no_year(text, axis))}
        elif axis.role == "month":
            totals |= {
                text: BY_ITS_WORD
                for text in texts
                if word_pattern("whole_years").fullmatch(normalize_text(text))
            }
        elif axis.role == "nothing" and axis.place != HEADINGS:
            # Such a word counts only in a row that lacks a name.
            beside = layout.down if axis in layout.down else []
            named = [other.place for other in beside if other.role in NAMES and other.place >= 0]
            rows = zip(axis.texts, (layout.grid.cells[row] for row in layout.rows), strict=False)
            texts = [
                *dict.fromkeys(text for text, cells in rows if any(cells[place] == "" for place in named))
            ]
        elif axis.role in NAMES:
            words = without_codes(texts)
            ignored |= {text: why for text in words if (why := _why_no_catch(proposal, text, axis, texts))}
        elif axis.role in ("vessel", "trip") and given.totals:
            names = (text for text in texts if not text[-1].isdigit())
            ignored |= {
                text: "it is a total" for text in names if is_total(text) and not name_beside_total(text)
            }
            continue
        else:
            continue
        if given.totals or axis.role in ("year", "month"):
            named_totals = [text for text in texts if is_total(text) and text not in not_totals]
            totals |= dict.fromkeys(
                map(_for_any_year, named_totals) if axis.role == "year" else named_totals, BY_ITS_WORD
            )
    proposal.extend("totals", {text: why for text, why in totals.items() if text not in ignored})
    proposal.extend("ignore", {text: why for text, why in ignored.items() if text not in not_totals})


def without_codes(texts: list[str]) -> list[str]:
    """Drop the three-letter codes if most texts are such. In FAO's, CLP is no currency and MAX no maximum."""
    words = [text for text in texts if not re.fullmatch("[A-Z]{3}", text)]
    return words if 2 * len(words) < len(texts) else texts


def _for_any_year(text: str) -> str:
    """Return one pattern for "2011 Total", "2012 Total" and those to come."""
    before, year, after = (re.split(r"(\d{4})", text, maxsplit=1) + ["", ""])[:3]
    return f"/{re.escape(before)}\\d+{re.escape(after)}/".replace("\\ ", " ") if year else text


def _why_no_year(text: str, axis: Axis) -> str:
    """Return why a label among the years is left out; or "" for a total, a month, or a mistyped year."""
    if is_average(text) or has_word(text, "averages"):
        return AVERAGE
    if is_total(text) or period_named(text.rstrip("*†‡ ")):
        return ""
    is_summary = is_span_of_years(text) or "%" in text or meaning_of(text).measure == "other"
    # "Change on 2003" loses no year where 2003 has a column of its own.
    named = set(years_in([*re.findall(r"\d{4}", text)]).values())
    if named and any(map(str.isalpha, text)):
        is_summary |= named <= {*years_in([*set(axis.texts)]).values()}
    return "it is not of one year" if is_summary else ""


def _why_no_catch(proposal: Proposal, text: str, axis: Axis, texts: list[str]) -> str:
    """Return why the line with this name is left out, or "" if it counts."""
    if proposal.is_across and is_ratio(text):
        return "it is in per cent"
    if proposal.is_across and is_derived(text, "catch"):
        return "it is worked out from other figures"
    if proposal.given.totals and is_average(text):
        return AVERAGE
    if axis.role in ("gear", "part") and has_word(text, "farming"):
        has_wild_fish = any(not has_word(other, "farming") and not is_total(other) for other in texts)
        return "it is farmed" if has_wild_fish else ""
    is_held = proposal.given.totals and is_part(text) and fate_in(text) != "discards"
    is_a_row = axis in proposal.layout.down
    return HELD_ABOVE if is_held and is_a_row and _lies_inside_the_line_before(proposal, text, axis) else ""


def _lies_inside_the_line_before(proposal: Proposal, text: str, axis: Axis) -> bool:
    """Whether a line "of which" lies inside the line before it. If it is mostly larger, ask the user."""
    layout, given, holder = proposal.layout, proposal.given, None
    for row, label in zip(layout.rows, axis.texts, strict=True):
        if not is_part(label):
            holder = row
        elif label == text and holder is not None and text not in Matcher(given.ignore):
            pairs = zip(_figures_in(layout, row), _figures_in(layout, holder), strict=True)
            are_over = [part > whole for part, whole in pairs if part and whole is not None]
            if 2 * sum(are_over) <= len(are_over):
                continue
            if text not in Matcher(given.not_totals):
                sentence = f"{text!r} is named as a part of the line before it, but is larger."
                cures = [{"not_totals": [text]}, {"ignore": [text]}]
                place = layout.grid.place(row, axis.place)
                proposal.ask("part or not", place, f"{sentence} Say whether it counts.", {}, cures)
            return False
    proposal.remark(remarks.PART_OF_A_LINE(proposal.sheet.title, name=text))
    return True


def _figures_in(layout: Layout, row: int) -> list[float | None]:
    return [rough_number(layout.grid.cells[row][column]) for column in layout.columns]


def mark_months_between_years(proposal: Proposal) -> None:
    """Set `months_first` if rows such as "Jan" stand over their year's row. Their sums show that."""
    layout = proposal.layout
    axis = next((axis for axis in layout.down if axis.role == "year"), None)
    if not axis:
        return
    months = {text for text in set(axis.texts) if not parse_year(text) and period_named(text.rstrip("*†‡ "))}
    if not months:
        return

    def agreements(positions: list[int]) -> int:
        """Of each year with the months that come before it in this order."""
        count, sums = 0, [0.0] * len(layout.columns)
        for i in positions:
            figures = [figure or 0 for figure in _figures_in(layout, layout.rows[i])]
            if axis.texts[i] in months:
                sums = [total + figure for total, figure in zip(sums, figures, strict=True)]
            elif parse_year(axis.texts[i]):
                pairs = zip(figures, sums, strict=True)
                count += sum(abs(whole - total) <= 0.005 * whole for whole, total in pairs if whole)
                sums = [0.0] * len(sums)
        return count

    positions = list(range(len(layout.rows)))
    if axis.texts[0] in months or agreements(positions) > agreements(positions[::-1]):
        proposal.guess("months_first", True, "the months add up to the year that follows them")


def pick_rows(proposal: Proposal) -> None:
    """Write the settings `country`, `species` and `area` as `only`, with the labels as the book has them."""
    layout, only = proposal.layout, dict(proposal.given.only)
    for setting, role in _PICKED_BY.items():
        if not (wanted := Matcher(getattr(proposal.given, setting))):
            continue
        axes = [axis for axis in layout.down if has_word(axis.header, f"labels.{role}")]
        axes = axes or [axis for axis in layout.down if axis.role.replace("item", "stock") == role]
        texts = {text for axis in axes for text in axis.texts}
        fitting = {text for text in texts if any(name in wanted for name in _name_and_code(text))}
        for axis in axes[:1]:
            rows = zip(*(axis.texts for axis in axes), strict=True)
            kept = dict.fromkeys(row[0] for row in rows if fitting.intersection(row))
            only[proposal.name_of(axis.place)] = list(kept)
        if not axes:
            only[setting] = []
    for name in (name for name in proposal.given.only if not axes_named(layout, name)):
        sentence = f"`only` names the column {name!r}, which this table lacks. Spell it as the book does."
        proposal.ask("no such column", proposal.sheet.title, sentence, {})
    if only != proposal.given.only:
        proposal.set("only", only)
        proposal.passed_over = "it has no such rows" if not all(only.values()) else ""


def _name_and_code(label: str) -> list[str]:
    """Return a label and its two parts, as of "Oman [OMN]", "Oman (512)", "OM:Oman" or "51 - Indian"."""
    match = re.fullmatch(r"(.+?) ?[\[(](\w{1,6})[\])]|\[?(\w{1,9})(?:\] | ?[-–] |: ?)(.+)", label)
    return [label, *filter(None, match.groups() if match else ())]
