"""What the headers and the cells of a length book say."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from catchbook._books.language.matching import BRACKETS, any_of, has, plain
from catchbook._books.language.numbers import Unclear, bare, number
from catchbook._settings.book import CENTIMETRES

_UNITS = [f"lengths.{unit}" for unit in CENTIMETRES]
_LENGTH = ("lengths.length", "lengths.short", "lengths.size")
_BESIDE = ("lengths.of_a_fish", "lengths.classes", "lengths.middle", "lengths.beside_a_length", "fish")
_COUNT = ("lengths.count", "lengths.beside_a_count")
_CLASS = re.compile(
    r"(?P<under><=?|≤|under |less than )?(?P<over>>=?|≥|over |more than )?[\[(]? ?"
    r"(?P<low>\d[\d.,]*?(?:e\+?\d+)?)"
    r"(?: ?(?:[-–—−~;]|to|a|à|, ) ?(?P<short><)? ?(?P<high>\d[\d.,]*)(?P<end>[\[)\]])?)?"
    r" ?(?P<plus>\+|(?:and|or|&) (?:over|above|more))?"
)
_UNIT_IN_A_CELL = re.compile(r"[ _]?\(?(?:cm|mm)\b\)?|^(?:length|len|[tfs]?l|x)[ _.]?(?=\d)")


class LengthClass(NamedTuple):
    """As it is written. A lone length has no `high`, and `step` is that of the last digit of `high`."""

    low: float
    high: float | None = None
    step: float = 0.0
    # -1 for all fish under `low`, and 1 for all over it.
    open_end: int = 0

    def times(self, factor: float) -> "LengthClass":
        low, high, step = (own and round(own * factor, 6) for own in self[:3])
        return LengthClass(low or 0.0, high, step or 0.0, self.open_end)


def length_unit(text: str) -> str:
    """cm, mm or inch, if the text names just one."""
    found = [unit for unit in CENTIMETRES if has(text.replace("(in)", " inch"), f"lengths.{unit}")]
    return found[0] if len(found) == 1 else ""


def _is_only(text: str, *lists: str) -> bool:
    return not any_of(*lists, *_UNITS, "filler").sub("", plain(text)).strip(" dl")


def odd_unit(text: str) -> str:
    """The words in brackets that have a unit of length and may change it, as "half cm" does."""
    parts = (own.strip() for found in BRACKETS.findall(text) for own in re.split(r"[,;] ", found[1:-1]))
    for part in filter(length_unit, parts):
        is_a_width = has(part, "lengths.rounding", "lengths.classes")
        words = re.sub(r"[\d½]|half" if is_a_width else r"^1 ?(?=[a-z])", "", part)
        if "½" in words or not _is_only(
            words, *_LENGTH, *_BESIDE, "lengths.rounding", "lengths.beside_a_unit"
        ):
            return part
    return ""


def may_count(header: str) -> bool:
    """As "Fish", "Fish no." and "#" may, which also head the number of one fish."""
    return (header == "#" or has(header, "lengths.may_count")) and _is_only(
        header, "lengths.may_count", *_COUNT
    )


@lru_cache(maxsize=10_000)
def length_role(header: str) -> str:
    """The role that this header has in a length book, of those that no catch book has."""
    outside = BRACKETS.sub(" ", header)
    if has(header, "lengths.sample_size"):
        return "sample_size"
    if has(outside, "lengths.sex") and _is_only(outside, "lengths.sex"):
        return "sex"
    is_share = "%" in header or has(header, "lengths.share")
    is_count = has(header, "lengths.count") or (header.startswith("#") and has(header, *_COUNT))
    if (is_share or is_count) and _is_only(outside, "lengths.share", *_COUNT):
        # "Fish no." is one fish's number.
        return "share" if is_share else "" if plain(header) in ("fish no", "fish nr") else "count"
    if has(outside, "lengths.width") and _is_only(outside, "lengths.width", "lengths.classes", *_LENGTH[:1]):
        return "width"
    if has(header, "lengths.not_of_a_fish") or not _is_only(outside, *_LENGTH, *_BESIDE):
        return ""
    if plain(outside).endswith(" to"):
        return ""
    is_middle = has(header, "lengths.middle")
    is_length = has(outside, *_LENGTH) or (length_unit(header) and not has(outside, "fish"))
    return "mid_length" if is_middle else "length" if is_length else ""


@lru_cache(maxsize=50_000, typed=True)
def class_in(cell: Any, decimal: str = "") -> LengthClass | None:
    """Of a cell such as 23.5, 20-24, 20-<25, <10 or 60+. None if it is no length."""
    if not (found := _CLASS.fullmatch(_UNIT_IN_A_CELL.sub("", bare(cell).lower()))):
        return None
    try:
        low, high = (number(own, decimal) if own else None for own in found.group("low", "high"))
    except Unclear:
        return None
    if low is None or (high is not None and high <= low):
        return None
    is_exact = high is None or found["short"] or found["end"] in ("[", ")")
    step = 0.0 if is_exact else 10.0 ** -len(f"{high:g}".partition(".")[2])
    return LengthClass(low, high, step, -1 if found["under"] else int(bool(found["over"] or found["plus"])))
