"""Read one cell as a number. Nothing is coerced: what is unclear raises."""

import math
import re
from functools import lru_cache
from typing import Any

from catchbook._books.formats.sheet import text_of
from catchbook._books.language.vocabulary import WORDS

_DIGITS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹０１２３４５６７８９−٬’．，", "0123456789" * 3 + "-''.,")
_FOOTNOTE = re.compile(
    r"(?<=[\d\]])(\s*([*†‡§#⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵉᵖ]+\)?|\(\w{1,12}\.?\)|\[\w{1,2}\]"
    r"|[abcefprEFPR][/)]?|(?<= )(\d/|[bcdefinprsuz]{1,3})))+$"
)
_CURRENCY_SIGN = re.compile(r"^(?:[A-Z]{0,2}\$|[€£¥]|R[ps]\.?) ?(?=[-.\d])|(?<=\d) ?[€$£]$")
_WEIGHT_AFTER = re.compile(r"(?<=\d) ?(?:(?:thousand|million) )?(?:kgs?|lbs?|kt|mt|t|tonnes)$", re.IGNORECASE)
_FLAGGED_AS_MISSING = re.compile(r": ?[a-z]{1,3}").fullmatch
_MARK = re.compile(r"[*†‡]+|\([a-z]\)").fullmatch
OTHER_MARK = {",": ".", ".": ","}
_MISSING = frozenset(["", *WORDS["missing_marks"]])
_NIL, _DASHES = frozenset([*WORDS["nil_marks"], "0 0"]), frozenset(WORDS["dashes"])
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"\d{1,99}(\.\d+)?", re.ASCII).fullmatch
_FORMS = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}([{group}"
        rf" ']\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}})([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


class Unclear(ValueError):
    """A cell that cannot be read. `mark` is set where it is a decimal or thousands mark that is in doubt."""

    def __init__(self, mark: str = "") -> None:
        self.mark = mark


def bare(cell: Any) -> str:
    """In plain digits, and without footnote marks."""
    # Two figures on two lines of one cell must not pass for one with a space between its thousands.
    lines = re.sub(r"(?<=\d)\s*\n\s*(?=\d)", " and ", cell) if isinstance(cell, str) else cell
    text = text_of(lines).translate(_DIGITS).lstrip("'")
    return _FOOTNOTE.sub("", re.sub(r'^="(.*)"$', r"\1", text.lstrip("*") or text))


def _digits(cell: Any) -> str:
    """As `bare`, and without the sign of its currency or its weight."""
    return _WEIGHT_AFTER.sub("", _CURRENCY_SIGN.sub("", bare(cell)))


def is_money(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_CURRENCY_SIGN.search(bare(cell)))


def weight_after(cell: Any) -> str:
    """The unit in a cell such as "12 kg"."""
    found = _WEIGHT_AFTER.search(bare(cell)) if isinstance(cell, str) else None
    return found[0].strip() if found else ""


def is_only_a_mark(cell: Any) -> bool:
    """A cell such as *** or (b), which points to a note in place of a figure."""
    return isinstance(cell, str) and bool(_MARK(cell.replace(" ", "")))


def is_a_trace(cell: Any) -> bool:
    """A cell such as <1 or <0.5: less than the table's least unit."""
    return isinstance(cell, str) and bool(re.fullmatch(r"< ?(1|0?[.,]\d+)", cell.strip()))


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in _DASHES


def doubtful_mark(cell: Any) -> str:
    """The mark in a number such as 1,234, which could be decimal or could group thousands."""
    found = _EITHER_WAY.fullmatch(_digits(cell)) if isinstance(cell, str) else None
    return found[1] if found else ""


def shown_decimal_mark(cell: Any) -> str:
    """The decimal mark that this cell proves the file to use, if it does."""
    if not isinstance(cell, str) or not re.search(r"\d[.,]\d", text := _digits(cell)):
        return ""
    if cell.lstrip().startswith(("$", "£")) and doubtful_mark(cell) == ",":
        return "."
    fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else ""


def _is_season(text: str) -> bool:
    first, second = text.split("/")
    return len(first) == 4 and first.isdigit() and int(second) in (int(first) + 1, (int(first) + 1) % 100)


def number(cell: Any, decimal: str = "", dash: float | None = 0.0) -> float | None:
    """None for a missing figure. With no `decimal` mark, only numbers that have one reading are read."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = _digits(cell)
    if text.lower() in _MISSING or is_only_a_mark(text) or _FLAGGED_AS_MISSING(text):
        return None
    if text.lower() in _NIL or text in _DASHES:
        return dash if text in _DASHES else 0.0
    # In Persian print a slash is the decimal mark.
    if "/" in text and re.fullmatch(r"[۰-۹٠-٩][۰-۹٠-٩,٬]*/[۰-۹٠-٩]+", text_of(cell)) and not _is_season(text):
        text = text.replace("/", "٫")
    if "٫" in text:
        text, decimal = text.replace("٫", "."), "."
    if not decimal and (doubtful := _EITHER_WAY.fullmatch(text)):
        raise Unclear(doubtful[1])
    for mark in decimal or ".,":
        if _FORMS[mark].fullmatch(text) and re.match(r"[-+]?[.,]?\d", text):
            value = float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
            if math.isfinite(value):
                return value
    raise Unclear


@lru_cache(maxsize=50_000, typed=True)
def is_words(cell: Any) -> bool:
    """It has letters, and is neither a figure nor a mark for a missing one."""
    if not isinstance(cell, str) or not any(map(str.isalpha, cell)):
        return False
    try:
        number(cell)
    except Unclear as unclear:
        return not unclear.mark
    return False


def rough_number(cell: Any) -> float | None:
    """For weighing a guess, and never for a figure: a doubtful mark groups thousands, and text is None."""
    try:
        return number(cell, OTHER_MARK.get(doubtful_mark(cell), ""))
    except Unclear:
        return None


@lru_cache(maxsize=50_000, typed=True)
def is_figure(cell: Any) -> bool:
    if type(cell) is str and _PLAIN(cell):
        return True
    try:
        return number(cell, dash=None) is not None
    except Unclear as unclear:
        return bool(unclear.mark)
