"""Read one cell as a number. Nothing is coerced: what is unclear raises."""

import math
import re
from functools import lru_cache
from typing import Any

from catchbook._books.formats.sheet import text_of
from catchbook._books.language.vocabulary import WORDS

_DIGITS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹０１２３４５６７８９−٬’．，", "0123456789" * 3 + "-''.,")
# Marks and flags after a number, as in 12*, 12 (a), 12p or 12 1/.
_FOOTNOTE = re.compile(
    r"(?<=[\d\]])(\s*([*†‡§#⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵉᵖ]+\)?|\(\w{1,12}\.?\)|\[\w{1,2}\]"
    r"|[abcefprEFPR][/)]?|(?<= )(\d/|[bcdefinprsuz]{1,3})))+$"
)
_CURRENCY_SIGN = re.compile(r"^(?:[A-Z]{0,2}\$|[€£¥]|R[ps]\.?) ?(?=[-.\d])|(?<=\d) ?[€$£]$")
_WEIGHT_AFTER = re.compile(r"(?<=\d) ?(?:(?:thousand|million) )?(?:kgs?|lbs?|kt|mt|t|tonnes)$", re.IGNORECASE)
# Eurostat's mark for a missing figure with a flag, as in ": c".
_FLAGGED_AS_MISSING = re.compile(r": ?[a-z]{1,3}").fullmatch
_MARK = re.compile(r"[*†‡]+|\([a-z]\)").fullmatch
OTHER_MARK = {",": ".", ".": ","}
_MISSING = frozenset(["", *WORDS["missing_marks"]])
_NIL, _DASHES = frozenset([*WORDS["nil_marks"], "0 0"]), frozenset(WORDS["dashes"])
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_SIMPLE_NUMBER = re.compile(r"\d{1,99}(\.\d+)?", re.ASCII).fullmatch
# The form of a number, by its decimal mark. It allows Indian grouping too: 1,23,456.
_FORMS = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}([{group}"
        rf" ']\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}})([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


class UnclearNumber(ValueError):
    """A cell is no number, or has two readings. `mark` is set if it may be decimal or may group thousands."""

    def __init__(self, mark: str = "") -> None:
        self.mark = mark


def clean_cell_text(cell: Any) -> str:
    """Return a cell's text in ASCII digits, without footnote marks."""
    # Two figures on two lines of one cell must not pass for one with a space between its thousands.
    lines = re.sub(r"(?<=\d)\s*\n\s*(?=\d)", " and ", cell) if isinstance(cell, str) else cell
    text = text_of(lines).translate(_DIGITS).lstrip("'")
    return _FOOTNOTE.sub("", re.sub(r'^="(.*)"$', r"\1", text.lstrip("*") or text))


def _number_text(cell: Any) -> str:
    """Return a cell's clean text without a currency sign or a unit of weight."""
    return _WEIGHT_AFTER.sub("", _CURRENCY_SIGN.sub("", clean_cell_text(cell)))


def is_money(cell: Any) -> bool:
    """Return whether a cell is a number with a currency sign."""
    return isinstance(cell, str) and bool(_CURRENCY_SIGN.search(clean_cell_text(cell)))


def weight_after(cell: Any) -> str:
    """Return the unit in a cell such as "12 kg", or ""."""
    match = _WEIGHT_AFTER.search(clean_cell_text(cell)) if isinstance(cell, str) else None
    return match[0].strip() if match else ""


def is_only_a_mark(cell: Any) -> bool:
    """Return whether a cell is a footnote mark in place of a figure, such as *** or (b)."""
    return isinstance(cell, str) and bool(_MARK(cell.replace(" ", "")))


def is_a_trace(cell: Any) -> bool:
    """Return whether a cell is a trace such as <1 or <0.5: less than the table's smallest unit."""
    return isinstance(cell, str) and bool(re.fullmatch(r"< ?(1|0?[.,]\d+)", cell.strip()))


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in _DASHES


def ambiguous_mark(cell: Any) -> str:
    """Return the mark in a number such as 1,234, which could be decimal or could group thousands."""
    match = _AMBIGUOUS.fullmatch(_number_text(cell)) if isinstance(cell, str) else None
    return match[1] if match else ""


def proven_decimal_mark(cell: Any) -> str:
    """Return the decimal mark that this cell proves the file to use, or ""."""
    if not isinstance(cell, str) or not re.search(r"\d[.,]\d", text := _number_text(cell)):
        return ""
    if cell.lstrip().startswith(("$", "£")) and ambiguous_mark(cell) == ",":
        return "."
    fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else ""


def _is_season(text: str) -> bool:
    first, second = text.split("/")
    return len(first) == 4 and first.isdigit() and int(second) in (int(first) + 1, (int(first) + 1) % 100)


def parse_number(cell: Any, decimal: str = "", dash: float | None = 0.0) -> float | None:
    """Parse a cell as a number. Return None for a missing figure, and `dash` for a dash.

    Raise UnclearNumber for other text and, if no `decimal` mark is given, for a number with two readings.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = _number_text(cell)
    if text.lower() in _MISSING or is_only_a_mark(text) or _FLAGGED_AS_MISSING(text):
        return None
    if text.lower() in _NIL or text in _DASHES:
        return dash if text in _DASHES else 0.0
    # In Persian print a slash is the decimal mark.
    if "/" in text and re.fullmatch(r"[۰-۹٠-٩][۰-۹٠-٩,٬]*/[۰-۹٠-٩]+", text_of(cell)) and not _is_season(text):
        text = text.replace("/", "٫")
    if "٫" in text:
        text, decimal = text.replace("٫", "."), "."
    if not decimal and (doubtful := _AMBIGUOUS.fullmatch(text)):
        raise UnclearNumber(doubtful[1])
    for mark in decimal or ".,":
        if _FORMS[mark].fullmatch(text) and re.match(r"[-+]?[.,]?\d", text):
            value = float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
            if math.isfinite(value):
                return value
    raise UnclearNumber


@lru_cache(maxsize=50_000, typed=True)
def is_words(cell: Any) -> bool:
    """Return whether a cell has letters, and is neither a figure nor a mark for a missing one."""
    if not isinstance(cell, str) or not any(map(str.isalpha, cell)):
        return False
    try:
        parse_number(cell)
    except UnclearNumber as unclear:
        return not unclear.mark
    return False


def rough_number(cell: Any) -> float | None:
    """Parse a number only to weigh a guess, never as data: 1,234 is taken as 1234, and text as None."""
    try:
        return parse_number(cell, OTHER_MARK.get(ambiguous_mark(cell), ""))
    except UnclearNumber:
        return None


@lru_cache(maxsize=50_000, typed=True)
def is_figure(cell: Any) -> bool:
    """Return whether a cell is a number, even one with two readings. A dash is not."""
    if type(cell) is str and _SIMPLE_NUMBER(cell):
        return True
    try:
        return parse_number(cell, dash=None) is not None
    except UnclearNumber as unclear:
        return bool(unclear.mark)
