"""What the words round a table say of it: its measure, its unit, and what its names are of."""

import re

from catchbook._books.extract.grid import label_of, line_of
from catchbook._books.extract.layout import NOTE_MARK
from catchbook._books.language.matching import BRACKETS, MEASURES, any_of, has, is_common, plain
from catchbook._books.language.meanings import (
    dimension_after_by,
    is_a_country,
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    measures_in,
    names_a_gear_or_region,
    names_animals,
)
from catchbook._books.language.units import Unit, lone_multiple, unit_of
from catchbook._books.propose.frames import Frame
from catchbook._books.propose.proposal import Proposal

_ALSO_NAMED = {"effort": "count", "index": "cpue"}
_NEXT_PHRASE = re.compile(
    r"(?<=\)),?\s(?=[^\W\d])|;|\s(?i:and|et|y|dan|و)\s(?=\D)|[,.]\s(?=[^\W\d][^,.(]*\s(?:in|en|em)\s\D)"
)
_BY_FISHERY = re.compile(r".*? of (.+) by (the )?fisher(y|ies)\b")
_STATES_A_UNIT = re.compile(
    r"(?i)(^|[.:;] )(all |the |les |las )?(figures|weights|quantities|catch\w*|landings|captur\w+"
    r"|chiffres|cifras)( are| is| sont)?( given| expr\w+)? (in|en) "
)


def captions(frame: Frame) -> list[str]:
    """What is written round a table, nearest first."""
    corner = (
        line_of(frame.sheet.rows[row][0] for row in frame.header_rows) if frame.year_row is not None else ""
    )
    carried = [] if any(map(measures_in, frame.titles)) else frame.earlier_titles
    return list(filter(None, (corner, *frame.titles, *carried, frame.sheet.name)))


def _is_two_subjects(text: str) -> bool:
    return has(text, "and") or "&" in text


def _without_production(text: str) -> str:
    return any_of("production").sub(" ", plain(text))


def is_of_farming(text: str) -> bool:
    """A title of capture and aquaculture together is not."""
    if _is_two_subjects(text) and has(text, "production"):
        return has(text, "farming") and not re.search(r"capture|fisher|marine", plain(text))
    return has(text, "farming") and not MEASURES["catch"].search(_without_production(text))


def is_a_plan(text: str) -> bool:
    return has(text, "plans") and not _is_two_subjects(text)


def is_of_something_else(text: str) -> bool:
    """As a title of exports is, or of the production of ice or boats."""
    if is_of_farming(text) or is_a_plan(text):
        return True
    words = any_of("of_the_file").sub(" ", plain(text))
    if MEASURES["catch"].search(_without_production(words)) or re.fullmatch(
        r"export( \d.*)?|exported (by|\d).*", words
    ):
        return False
    makes_boats = has(text, "production") and re.search(r"\b(of|de) ", words) and not unit_of(text).tonnes
    return has(words, "other_subjects") or bool(makes_boats and measures_in(text) == {"catch", "count"})


def other_subject(frame: Frame) -> str:
    """The caption that shows a table to be about something else than fishing, if one does."""
    for text in captions(frame):
        if is_of_something_else(text):
            return text
        if measures_in(_without_production(text)) - {"amount", "value", "other"}:
            break
    headers = (label_of(cell) for row in frame.header_rows for cell in frame.sheet.rows[row])
    return next((text for text in headers if has(text, "of_trade")), "")


def says_fishing(header: str) -> bool:
    """In so many words, which win over a title of trade or farming."""
    return bool(measures_in(header) & {"catch", "effort", "cpue", "index"}) and not has(header, "production")


def caption_measure(frame: Frame) -> str:
    """The measure of figures whose own header names none. In "catch and effort" it is the catch."""
    if other_subject(frame):
        return "other"
    is_weighed = False
    for text in captions(frame):
        found, unit = measures_in(text) - {"amount"}, unit_of(text)
        # Under "Quantity and value of landings", the line "Tonnes" tells which these are.
        is_weighed = is_weighed or bool(unit.tonnes and not unit.per_tonnes)
        if "catch" in found and is_ratio(text):
            return "other"
        if found in ({"index"}, {"cpue"}) and has(text, "logarithms"):
            return found.pop()
        if len(found) == 1 or (found and found <= {"catch", "value", "count"}):
            return "catch" if is_weighed and found == {"catch", "value"} else meaning(text).measure
        if found:
            return next((own for own in ("cpue", "price", "catch", "effort") if own in found), "other")
    return "catch" if is_weighed else ""


def words_on_units(proposal: Proposal) -> list[str]:
    """The captions, and the notes that give a unit. "Unit:" may have its words on the next line."""
    found, notes = captions(proposal.frame), proposal.layout.notes
    for note, after in zip(notes, [*notes[1:], ""], strict=False):
        start = re.sub(r"^notes? ", "", plain(note))
        if any_of("unit_notes", "in").match(start) or start.startswith(("all figures", "all weights")):
            found.append(f"{note} {after}" if " " not in start else note)
        elif stated := _STATES_A_UNIT.search(note):
            found.append(note[stated.start() :])
    return found


def noted_units(notes: list[str]) -> dict[str, str]:
    """By their marks, the footnotes that say nothing but a weight."""
    texts = {
        found[0]: re.sub(r"(?i)\b(figures|are|is|given|expressed)\b", " ", note[found.end() :])
        for note in notes
        if (found := NOTE_MARK.match(note))
    }
    return {
        mark: own.strip(" .:") for mark, own in texts.items() if unit_of(own).tonnes and is_common(plain(own))
    }


def caption_unit(texts: list[str], measure: str) -> tuple[Unit, str]:
    """The unit, and the words that name it. In "Catch (t) and effort (days)", each measure has its own."""
    for phrases in map(_NEXT_PHRASE.split, texts):
        own = [
            phrase
            for phrase in phrases
            if meaning(phrase).measure in (measure, _ALSO_NAMED.get(measure, measure))
        ]
        for phrase in (*own, *(phrases if measure == "catch" else [])):
            unit = unit_of(re.sub(r"\b(19|20)\d\d\b|(?i:\bno\.? ?\d+)", " ", phrase))
            # "Number" outside brackets is more often the table's.
            is_counted = unit_of(" ".join(BRACKETS.findall(phrase))).not_weight or has(
                phrase, "counts_of_fish"
            )
            unit = unit._replace(not_weight=is_counted)
            if unit.tonnes or (phrase in own and unit != Unit()):
                return unit, phrase
    return Unit(), ""


def caption_multiple(texts: list[str]) -> float:
    """That of a title such as "Landings (in thousands)", which leaves the weight to the headers."""
    for text in texts:
        if unit_of(text).tonnes:
            break
        for phrase in _NEXT_PHRASE.split(text):
            is_of_weights = (
                meaning(phrase).measure in ("", "catch", "amount") and not unit_of(phrase).not_weight
            )
            if is_of_weights and (times := lone_multiple(phrase)) != 1:
                return times
    return 1.0


def kind_of_names(names: list[str], frame: Frame, otherwise: str = "stock") -> str:
    """Stock, gear or region: by a title such as "Landings by gear", or by the names themselves."""
    names, texts = [name for name in names[:200] if not is_total(name)], captions(frame)
    if titled := next(filter(None, map(dimension_after_by, texts)), ""):
        # "By region" may be of the columns, and the rows still species.
        are_animals = len(names) > 1 and names_animals(names) and not any(map(names_a_gear_or_region, names))
        # In "Catch of cod by fishery", they are its fleets.
        is_of_one = any(meaning(own[1]).name for text in texts if (own := _BY_FISHERY.match(plain(text))))
        return "stock" if are_animals else "gear" if is_of_one and titled == "stock" else titled
    kinds = list(map(kind_of_name, names))
    # Where the title names no fish, each country may have a stock of its own.
    is_of_one_fish = any(kind_of_name(text) == "stock" for text in texts) and "stock" not in kinds
    if is_of_one_fish and sum(map(is_a_country, names)) > 1:
        return "region"
    return next((kind for kind in ("gear", "region") if kinds.count(kind) > len(kinds) / 2), otherwise)
