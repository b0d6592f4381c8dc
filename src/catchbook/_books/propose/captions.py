"""Read a table's captions: they may give its measure, its unit, and what its names are of."""

import re
from typing import NamedTuple

from catchbook._books.extract.grid import label_of, line_of
from catchbook._books.extract.layout import NOTE_MARK
from catchbook._books.language.matching import (
    BRACKETS,
    MEASURES,
    has_only_common_words,
    has_word,
    normalize_text,
    word_pattern,
)
from catchbook._books.language.meanings import (
    dimension_after_by,
    is_a_country,
    is_ratio,
    is_total,
    kind_of_name,
    meaning_of,
    measures_in,
    names_a_gear_or_region,
    names_animals,
)
from catchbook._books.language.units import Unit, lone_multiple, unit_of
from catchbook._books.propose.frames import Frame
from catchbook._books.propose.proposal import Proposal

_ALSO_NAMED = {"effort": "count", "index": "cpue"}
_NEXT_PHRASE = re.compile(
    r"(?<=\)),?\s(?=[^\W\d])|;|\s(?i:and|et|y|dan|و)\s(?=\D)|[,.]\s(?=[^\W\d][^,.(]*\s(?i:in|en|em)\s\D)"
)
_BY_FISHERY = re.compile(r".*? of (.+) by (the )?fisher(y|ies)\b")
_STATES_A_UNIT = re.compile(
    r"(?i)(^|[.:;] )(all |the |les |las )?(figures|weights|quantities|catch\w*|landings|captur\w+"
    r"|chiffres|cifras)( are| is| sont)?( given| expr\w+)? (in|en) "
)


class CaptionUnit(NamedTuple):
    """A unit, and the words of the caption that name it."""

    unit: Unit
    words: str


def captions(frame: Frame) -> list[str]:
    """Return the texts round a table, nearest first: its corner cell, its titles and its sheet's name."""
    first_cells = (frame.sheet.rows[row][0] for row in frame.header_rows)
    corner = line_of(first_cells) if frame.year_row is not None else ""
    carried = [] if any(map(measures_in, frame.titles)) else frame.earlier_titles
    return list(filter(None, (corner, *frame.titles, *carried, frame.sheet.name)))


def _is_two_subjects(text: str) -> bool:
    return has_word(text, "and") or "&" in text


def _without_production(text: str) -> str:
    return word_pattern("production").sub(" ", normalize_text(text))


def is_of_farming(text: str) -> bool:
    """Whether a text is about aquaculture. One about capture and aquaculture together is not."""
    if _is_two_subjects(text) and has_word(text, "production"):
        return has_word(text, "farming") and not re.search(r"capture|fisher|marine", normalize_text(text))
    return has_word(text, "farming") and not MEASURES["catch"].search(_without_production(text))


def is_a_plan(text: str) -> bool:
    """Whether a text is about quotas, targets or forecasts alone."""
    return has_word(text, "plans") and not _is_two_subjects(text)


def is_of_something_else(text: str) -> bool:
    """Whether a text is about something other than fishing, such as exports or the making of ice."""
    if is_of_farming(text) or is_a_plan(text):
        return True
    words = word_pattern("of_the_file").sub(" ", normalize_text(text))
    # "Exported by ..." is a line on how the file was made, and not on trade.
    is_of_the_file = re.fullmatch(r"export( \d.*)?|exported (by|\d).*", words)
    if is_of_the_file or MEASURES["catch"].search(_without_production(words)):
        return False
    makes_boats = (
        has_word(text, "production") and re.search(r"\b(of|de) ", words) and not unit_of(text).tonnes
    )
    return has_word(words, "other_subjects") or bool(makes_boats and measures_in(text) == {"catch", "count"})


def other_subject(frame: Frame) -> str:
    """Return the caption or header that shows a table not to be about fishing, or "" if none does."""
    for text in captions(frame):
        if is_of_something_else(text):
            return text
        if measures_in(_without_production(text)) - {"amount", "value", "other"}:
            break
    headers = (label_of(cell) for row in frame.header_rows for cell in frame.sheet.rows[row])
    return next((text for text in headers if has_word(text, "of_trade")), "")


def says_fishing(header: str) -> bool:
    """Whether a header names a catch, an effort or an index. That wins over a title of trade or farming."""
    return bool(measures_in(header) & {"catch", "effort", "cpue", "index"}) and not has_word(
        header, "production"
    )


def caption_measure(frame: Frame) -> str:
    """Return the measure that the captions name, for figures whose header names none.

    In "catch and effort" it is the catch. It is "other" for a table that is not about fishing.
    """
    if other_subject(frame):
        return "other"
    is_weighed = False
    for text in captions(frame):
        measures, unit = measures_in(text) - {"amount"}, unit_of(text)
        # Under "Quantity and value of landings", the line "Tonnes" tells which these are.
        is_weighed = is_weighed or bool(unit.tonnes and not unit.per_tonnes)
        if "catch" in measures and is_ratio(text):
            return "other"
        if measures in ({"index"}, {"cpue"}) and has_word(text, "logarithms"):
            return measures.pop()
        if len(measures) == 1 or (measures and measures <= {"catch", "value", "count"}):
            return "catch" if is_weighed and measures == {"catch", "value"} else meaning_of(text).measure
        if measures:
            return next((name for name in ("cpue", "price", "catch", "effort") if name in measures), "other")
    return "catch" if is_weighed else ""


def words_on_units(proposal: Proposal) -> list[str]:
    """Return the texts that may name a table's unit: its captions, and the notes that state one.

    A note "Unit:" may have its words on the next line.
    """
    texts, notes = captions(proposal.frame), proposal.layout.notes
    for note, after in zip(notes, [*notes[1:], ""], strict=False):
        start = re.sub(r"^notes? ", "", normalize_text(note))
        if word_pattern("unit_notes", "in").match(start) or start.startswith(("all figures", "all weights")):
            texts.append(f"{note} {after}" if " " not in start else note)
        elif stated := _STATES_A_UNIT.search(note):
            texts.append(note[stated.start() :])
    return texts


def noted_units(notes: list[str]) -> dict[str, str]:
    """Return the footnotes that say nothing but a weight, by their marks."""
    texts = {
        match[0]: re.sub(r"(?i)\b(figures|are|is|given|expressed)\b", " ", note[match.end() :])
        for note in notes
        if (match := NOTE_MARK.match(note))
    }
    return {
        mark: words.strip(" .:")
        for mark, words in texts.items()
        if unit_of(words).tonnes and has_only_common_words(normalize_text(words))
    }


def caption_unit(texts: list[str], measure: str) -> CaptionUnit:
    """Return the unit that these texts give a measure.

    In "Catch (t) and effort (days)", each phrase gives the unit of one measure.
    """
    for phrases in map(_NEXT_PHRASE.split, texts):
        wanted = (measure, _ALSO_NAMED.get(measure, measure))
        on_measure = [phrase for phrase in phrases if meaning_of(phrase).measure in wanted]
        for phrase in (*on_measure, *(phrases if measure == "catch" else [])):
            unit = unit_of(re.sub(r"\b(19|20)\d\d\b|(?i:\bno\.? ?\d+)", " ", phrase))
            # Outside brackets, "Number" is more often the table's number than a count of fish.
            in_brackets = unit_of(" ".join(BRACKETS.findall(phrase)))
            is_counted = in_brackets.not_weight or has_word(phrase, "counts_of_fish")
            unit = unit._replace(not_weight=is_counted)
            if unit.tonnes or (phrase in on_measure and unit != Unit()):
                return CaptionUnit(unit, phrase)
    return CaptionUnit(Unit(), "")


def caption_multiple(texts: list[str]) -> float:
    """Return the multiple in a title that leaves the weight to the headers: "Landings (in thousands)"."""
    for text in texts:
        if unit_of(text).tonnes:
            break
        for phrase in _NEXT_PHRASE.split(text):
            may_be_catch = meaning_of(phrase).measure in ("", "catch", "amount")
            is_of_weights = may_be_catch and not unit_of(phrase).not_weight
            if is_of_weights and (times := lone_multiple(phrase)) != 1:
                return times
    return 1.0


def kind_of_names(names: list[str], frame: Frame, otherwise: str = "stock") -> str:
    """Guess whether names are of stocks, gears or regions, by the words or by a title such as "By gear"."""
    names, texts = [name for name in names[:200] if not is_total(name)], captions(frame)
    if titled := next(filter(None, map(dimension_after_by, texts)), ""):
        # "By region" may be of the columns, and the rows still species.
        are_animals = len(names) > 1 and names_animals(names) and not any(map(names_a_gear_or_region, names))
        # In "Catch of cod by fishery", they are its fleets.
        is_of_one = any(
            meaning_of(match[1]).name for text in texts if (match := _BY_FISHERY.match(normalize_text(text)))
        )
        return "stock" if are_animals else "gear" if is_of_one and titled == "stock" else titled
    kinds = list(map(kind_of_name, names))
    # Where the title names no fish, each country may have a stock of its own.
    is_of_one_fish = any(kind_of_name(text) == "stock" for text in texts) and "stock" not in kinds
    if is_of_one_fish and sum(map(is_a_country, names)) > 1:
        return "region"
    return next((kind for kind in ("gear", "region") if kinds.count(kind) > len(kinds) / 2), otherwise)
