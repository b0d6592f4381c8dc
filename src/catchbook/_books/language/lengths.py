"""Parse the headers and the cells of a length book."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from catchbook._books.language.matching import BRACKETS, has_word, normalize_text, word_pattern
from catchbook._books.language.numbers import UnclearNumber, clean_cell_text, parse_number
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
    """A length class as written. A lone length has no `high`; `step` is the size of `high`'s last digit."""

    low: float
    high: float | None = None
    step: float = 0.0
    # -1 for all fish under `low`, and 1 for all over it.
    open_end: int = 0

    def times(self, factor: float) -> "LengthClass":
        """Return the class in another unit."""
        low, high, step = (size and round(size * factor, 6) for size in (self.low, self.high, self.step))
        return LengthClass(low or 0.0, high, step or 0.0, self.open_end)


def length_unit(text: str) -> str:
    """Return cm, mm or inch if the text names just one of them, and otherwise ""."""
    units = [unit for unit in CENTIMETRES if has_word(text.replace("(in)", " inch"), f"lengths.{unit}")]
    return units[0] if len(units) == 1 else ""


def _has_only_words_of(text: str, *lists: str) -> bool:
    """Return whether the text has only words of these lists, units of length, and fillers."""
    return not word_pattern(*lists, *_UNITS, "filler").sub("", normalize_text(text)).strip(" dl")


def unknown_length_unit(text: str) -> str:
    """Return the words in brackets that have a unit of length and may change it, as "half cm" does."""
    parts = (
        clause.strip() for bracket in BRACKETS.findall(text) for clause in re.split(r"[,;] ", bracket[1:-1])
    )
    for part in filter(length_unit, parts):
        is_a_width = has_word(part, "lengths.rounding", "lengths.classes")
        words = re.sub(r"[\d½]|half" if is_a_width else r"^1 ?(?=[a-z])", "", part)
        if "½" in words or not _has_only_words_of(
            words, *_LENGTH, *_BESIDE, "lengths.rounding", "lengths.beside_a_unit"
        ):
            return part
    return ""


def may_be_count_header(header: str) -> bool:
    """Return whether a header may count fish or may number them, as "Fish", "Fish no." and "#" may."""
    return (header == "#" or has_word(header, "lengths.may_count")) and _has_only_words_of(
        header, "lengths.may_count", *_COUNT
    )


@lru_cache(maxsize=10_000)
def length_role(header: str) -> str:
    """Return a header's role in a length book, or "" if it is none that only such books have.

    The roles are sample_size, sex, share, count, width, mid_length and length.
    """
    outside = BRACKETS.sub(" ", header)
    if has_word(header, "lengths.sample_size"):
        return "sample_size"
    if has_word(outside, "lengths.sex") and _has_only_words_of(outside, "lengths.sex"):
        return "sex"
    is_share = "%" in header or has_word(header, "lengths.share")
    is_count = has_word(header, "lengths.count") or (header.startswith("#") and has_word(header, *_COUNT))
    if (is_share or is_count) and _has_only_words_of(outside, "lengths.share", *_COUNT):
        # "Fish no." is one fish's number.
        return "share" if is_share else "" if normalize_text(header) in ("fish no", "fish nr") else "count"
    if has_word(outside, "lengths.width") and _has_only_words_of(
        outside, "lengths.width", "lengths.classes", *_LENGTH[:1]
    ):
        return "width"
    if has_word(header, "lengths.not_of_a_fish") or not _has_only_words_of(outside, *_LENGTH, *_BESIDE):
        return ""
    if normalize_text(outside).endswith(" to"):
        return ""
    is_middle = has_word(header, "lengths.middle")
    is_length = has_word(outside, *_LENGTH) or (length_unit(header) and not has_word(outside, "fish"))
    return "mid_length" if is_middle else "length" if is_length else ""


@lru_cache(maxsize=50_000, typed=True)
def parse_length_class(cell: Any, decimal: str = "") -> LengthClass | None:
    """Parse a cell such as 23.5, 20-24, 20-<25, <10 or 60+. Return None if it is no length."""
    if not (match := _CLASS.fullmatch(_UNIT_IN_A_CELL.sub("", clean_cell_text(cell).lower()))):
        return None
    try:
        low, high = (parse_number(text, decimal) if text else None for text in match.group("low", "high"))
    except UnclearNumber:
        return None
    if low is None or (high is not None and high <= low):
        return None
    is_exact = high is None or match["short"] or match["end"] in ("[", ")")
    step = 0.0 if is_exact else 10.0 ** -len(f"{high:g}".partition(".")[2])
    return LengthClass(low, high, step, -1 if match["under"] else int(bool(match["over"] or match["plus"])))
