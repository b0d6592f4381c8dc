"""One column's header, or one row's label, as a whole: its measure, unit, name and period."""

import re
from dataclasses import dataclass

from catchbook._books.language.meanings import Meaning, dimension_in, is_average, is_derived, is_total
from catchbook._books.language.periods import period_named
from catchbook._books.language.units import Unit, unit_of

UNUSED = "other"
_AGE = re.compile(r"(?i)(age[ _]?)?\d{1,2}\+?").fullmatch
AREA_CODE = re.compile(r"\d{1,2} ?[A-Za-z]{1,3}").fullmatch
_SIGNS = {"#": "catch", "$": "value"}


@dataclass(frozen=True)
class Label:
    """`stands_alone` is set where the name has a line of its own. `reason` is that for the measure."""

    text: str
    measure: str = ""
    unit: Unit = Unit()
    name: str = ""
    kind: str = ""
    period: str = ""
    is_total: bool = False
    stands_alone: bool = False
    outer_name: str = ""
    lowest_line: str = ""
    is_given: bool = False
    is_unheaded: bool = False
    reason: str = ""
    # It goes on where another of its measure ends, in another unit.
    follows_another: bool = False


Labels = dict[int, Label]


def unused(text: str, why: str) -> Label:
    return Label(text, UNUSED, reason=why)


def label_of(parts: list[Meaning]) -> Label:
    periods = [period_named(part.text) for part in parts]
    named = [
        own
        for part, period in zip(parts, periods, strict=True)
        if not period and (own := _with_name(part)).name
    ]
    alone = [part for part in named if not part.measure] or named
    names = [part.name if part.measure or part.unit != Unit() else part.text for part in alone]
    kinds = (part.kind or part.dimension for part in (*parts, *named))
    measure, reason = _measure_of(parts)
    return Label(
        " ".join(part.text for part in parts),
        measure,
        _unit_of(parts),
        names[-1] if names else "",
        next((kind for kind in kinds if kind in ("stock", "gear", "region", "part")), ""),
        max(periods, default=""),
        any(is_total(part.text) and part.measure != "total_cost" and not part.kind for part in parts),
        any(not part.measure for part in named),
        names[0] if len(names) > 1 else "",
        parts[-1].text,
        any(part.is_given for part in parts),
        reason=reason,
    )


def _with_name(part: Meaning) -> Meaning:
    """A number alone is an age, and "Area 2" a name, though each word of it is common."""
    if part.measure and not part.is_given or part.dimension:
        return part
    if _AGE(part.text):
        return part._replace(name=part.text, kind="part")
    if AREA_CODE(part.text) and part.unit == Unit():
        return part._replace(name=part.text)
    if not part.name and not part.is_given and re.search(r"\d$", part.text) and part.unit == Unit():
        return (
            part._replace(name=part.text, kind=kind)
            if (kind := dimension_in(part.text).replace("fleet", "gear"))
            else part
        )
    return part


def _measure_of(parts: list[Meaning]) -> tuple[str, str]:
    if given := next((part for part in parts if part.is_given), None):
        return given.measure or UNUSED, "the book's settings say so"
    measures = [_SIGNS.get(part.text, part.measure) for part in parts]
    measure = next((own for own in reversed(measures) if own not in ("", "amount")), "")
    measure = measure or next(filter(None, measures), "")
    if any(part.dimension in ("note", "flag", "withheld") for part in parts):
        return UNUSED, "it is a note"
    if any(is_average(part.text) for part in parts):
        return UNUSED, "it is an average"
    if any(not part.measure and part.name and is_derived(part.name, measure) for part in parts):
        return UNUSED, "it is worked out from other figures"
    return measure, "it is no catch, effort, index or money" if measure == UNUSED else "its header says so"


def _unit_of(parts: list[Meaning]) -> Unit:
    """That of the lowest line that has one. A multiple, such as "Thousands", may have its own line."""
    units = [part.unit for part in reversed(parts) if part.unit != Unit()]
    if len(units) < 2:
        return units[0] if units else Unit()
    unit, whole = units[0], unit_of(" ".join(f"({part.text})" for part in parts))
    if unit == Unit(times=unit.times):
        return units[1]._replace(times=unit.times)
    is_bare = any(own == Unit(times=own.times) for own in units[1:])
    return unit._replace(times=whole.times) if unit.times == 1 and is_bare else unit
