"""What the words round a table say of it: its measure, its unit, and what its names are of."""

import re

from catchbook._books.description import Block
from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary
from catchbook._books.language.matching import BRACKETS, MEASURES, is_common, pattern_of, plain
from catchbook._books.language.meanings import (
    FARMING,
    dimension_after_by,
    has_word,
    is_ratio,
    is_total,
    kind_of_name,
    meaning,
    measures_in,
    names_a_gear_or_region,
    names_animals,
)
from catchbook._books.language.units import Unit, lone_multiple, unit_of
from catchbook._settings.book import BookSettings

NOTE_MARK = re.compile(r"[*†‡]+|[¹²³⁴-⁹]|\(\w\)|\d[/)]")
_ALSO_NAMED = {"effort": "count", "index": "cpue"}
_OTHER_SUBJECT, _PRODUCTION = pattern_of(vocabulary.OTHER_SUBJECTS), pattern_of(vocabulary.PRODUCTION)
_OF_THE_FILE, _PLAN = pattern_of(vocabulary.OF_THE_FILE), pattern_of(vocabulary.PLANS)
_OF_TRADE, _LOGARITHM = pattern_of(vocabulary.OF_TRADE), pattern_of(vocabulary.LOGARITHMS)
_COUNTRY, _OF_FISH = pattern_of(vocabulary.COUNTRIES), pattern_of(vocabulary.COUNTS_OF_FISH)
_NEXT_PHRASE = re.compile(
    r"(?<=\)),?\s(?=[^\W\d])|;|\s(?i:and|et|y|dan|و)\s(?=\D)|[,.]\s(?=[^\W\d][^,.(]*\s(?:in|en|em)\s\D)"
)
_UNIT_NOTE = re.compile(
    r"(?i)^\W*(notes?\W*)?(unit|unidad|satuan|all (figures|weights)|en |in |em |dalam |واحد|ارقام|الوحدة)"
    r"|(^|[.:;] )(all |the |les |las )?(figures|weights|quantities|catch\w*|landings|captur\w+"
    r"|chiffres|cifras)( are| is| sont)?( given| expr\w+)? (in|en) "
)


def captions(block: Block, heading: str = "") -> list[str]:
    """What is written round a table, nearest first."""
    corner = [text_of(block.sheet.rows[row][0]) for row in block.header_rows] if block.is_across else []
    carried = [] if any(map(measures_in, block.titles)) else block.earlier_titles
    texts = (
        heading,
        " ".join(dict.fromkeys(filter(None, corner))),
        *block.titles,
        *carried,
        block.sheet.name,
    )
    return [text for text in texts if text]


def _is_of_another_subject(text: str) -> bool:
    """As a title of exports is, or of the production of ice or boats."""
    words = _OF_THE_FILE.sub(" ", plain(text))
    if MEASURES["catch"].search(_PRODUCTION.sub(" ", words)) or re.fullmatch(
        r"export( \d.*)?|exported (by|\d).*", words
    ):
        return False
    makes_boats = (
        has_word(_PRODUCTION, text) and re.search(r"\b(of|de) ", plain(text)) and not unit_of(text).tonnes
    )
    return bool(_OTHER_SUBJECT.search(words)) or bool(makes_boats and measures_in(text) == {"catch", "count"})


def other_subject(block: Block, heading: str = "") -> str:
    """The caption that shows a table to be about something else than fishing, if one does."""
    for text in captions(block, heading):
        if _is_of_another_subject(text) or is_of_farming(text) or is_a_plan(text):
            return text
        if measures_in(_PRODUCTION.sub(" ", plain(text))) - {"amount", "value", "other"}:
            break
    headers = (text_of(cell) for row in block.header_rows for cell in block.sheet.rows[row])
    return next((text for text in headers if has_word(_OF_TRADE, text)), "")


def says_fishing(header: str) -> bool:
    """In so many words, which win over a title of trade or farming."""
    is_named = measures_in(header) & {"catch", "effort", "cpue", "index"}
    return bool(is_named) and "produ" not in header.lower()


def is_a_plan(text: str) -> bool:
    """A title of catches and their forecast together is not."""
    return has_word(_PLAN, text) and not re.search(r"\b(and|with|et|y|e|dan)\b|&", text.lower())


def is_of_farming(text: str) -> bool:
    """A title of capture and aquaculture together is not."""
    if re.search(r"\b(and|et|y|e|dan)\b|&", text.lower()) and "production" in text.lower():
        return has_word(FARMING, text) and not re.search(r"capture|fisher|marine", plain(text))
    return has_word(FARMING, text) and not MEASURES["catch"].search(_PRODUCTION.sub(" ", plain(text)))


def caption_measure(block: Block, heading: str, settings: BookSettings) -> str:
    """The measure of figures whose own header names none. In "catch and effort" it is the catch."""
    if settings.measure:
        return settings.measure
    if other_subject(block, heading):
        return "other"
    is_weighed = False
    for text in captions(block, heading):
        found, unit = measures_in(text) - {"amount"}, unit_of(text)
        # Under "Quantity and value of landings", the heading "Tonnes" tells which these are.
        is_weighed = is_weighed or bool(unit.tonnes and not unit.per_tonnes)
        if "catch" in found and is_ratio(text):
            return "other"
        if found in ({"index"}, {"cpue"}) and has_word(_LOGARITHM, text):
            return found.pop()
        if len(found) == 1 or (found and found <= {"catch", "value", "count"}):
            return "catch" if is_weighed and found == {"catch", "value"} else meaning(text).measure
        if found:
            return next((m for m in ("cpue", "price", "catch", "effort") if m in found), "other")
    return "catch" if any(unit_of(text).tonnes for text in captions(block, heading)) else ""


def unit_notes(block: Block) -> list[str]:
    return [note[found.start() :] for note in block.notes if (found := _UNIT_NOTE.search(note))]


def noted_units(block: Block) -> dict[str, str]:
    """By their marks, the footnotes that say nothing but a weight."""
    notes = {found[0]: note[found.end() :] for note in block.notes if (found := NOTE_MARK.match(note))}
    texts = {
        mark: re.sub(r"(?i)\b(figures|are|is|given|expressed)\b", " ", own) for mark, own in notes.items()
    }
    return {
        mark: own.strip(" .:") for mark, own in texts.items() if unit_of(own).tonnes and is_common(plain(own))
    }


def _phrases(text: str) -> list[str]:
    """In "Catch (t) and effort (thousand days)", each measure has its own unit."""
    return _NEXT_PHRASE.split(text)


def caption_unit(block: Block, heading: str, measure: str) -> tuple[Unit, str]:
    """The unit, and the words that name it."""
    for text in (*captions(block, heading), *unit_notes(block)):
        phrases = _phrases(text)
        own = [own for own in phrases if meaning(own).measure in (measure, _ALSO_NAMED.get(measure, measure))]
        for phrase in (*own, *(phrases if measure == "catch" else [])):
            unit = unit_of(re.sub(r"\b(19|20)\d\d\b|(?i:\bno\.? ?\d+)", " ", phrase))
            # "Number" outside brackets is more often the table's.
            is_counted = unit_of(" ".join(BRACKETS.findall(phrase))).not_weight or has_word(_OF_FISH, phrase)
            unit = unit._replace(not_weight=is_counted)
            if unit.tonnes or (phrase in own and unit != Unit()):
                return unit, phrase
    return Unit(), ""


def caption_multiple(block: Block, heading: str) -> float:
    """That of a title such as "Landings (in thousands)", which leaves the weight to the headers."""
    for text in (*captions(block, heading), *unit_notes(block)):
        if unit_of(text).tonnes:
            break
        for phrase in _phrases(text):
            is_of_weights = (
                meaning(phrase).measure in ("", "catch", "amount") and not unit_of(phrase).not_weight
            )
            if is_of_weights and (times := lone_multiple(phrase)) != 1:
                return times
    return 1.0


def _are_countries_of_one_stock(names: list[str], block: Block) -> bool:
    """Where the title names no fish, each country may have a stock of its own."""
    countries = sum(bool(_COUNTRY.fullmatch(plain(BRACKETS.sub(" ", name)))) for name in names)
    is_of_one_fish = any(kind_of_name(text) == "stock" for text in captions(block))
    return countries > 1 and is_of_one_fish and not any(kind_of_name(name) == "stock" for name in names)


def kind_of_names(names: list[str], block: Block, settings: BookSettings, otherwise: str = "stock") -> str:
    if settings.names_are:
        return settings.names_are
    if titled := next(filter(None, map(dimension_after_by, captions(block))), ""):
        # "By region" may be of the columns, and the rows still species.
        parts = [name for name in names if not is_total(name)]
        are_animals = names_animals(parts) and not any(map(names_a_gear_or_region, names))
        return "stock" if len(names) > 1 and are_animals else titled
    if _are_countries_of_one_stock(names, block):
        return "region"
    kinds = [kind_of_name(name) for name in names]
    return next((kind for kind in ("gear", "region") if kinds.count(kind) > len(kinds) / 2), otherwise)
