"""Read one cell as a number. Nothing is coerced: what is unclear raises."""

import math
import re
from functools import lru_cache
from typing import Any

from catchbook._books.formats.sheet import text_of
from catchbook._books.language import vocabulary

_DIGITS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹０１２３４５６７８９−٬’", "0123456789" * 3 + "-''")
_FOOTNOTE = re.compile(
    r"(?<=[\d\]])(\s*([*†‡§#⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵉᵖ]+|\(\w{1,12}\.?\)|\[\w{1,2}\]|[abcefprEFPR][/)]?))+$"
)
_MISSING = frozenset(["", *vocabulary.MISSING_MARKS.split()])
_NIL, _DASHES = frozenset([*vocabulary.NIL_MARKS.split(), "0 0"]), frozenset(vocabulary.DASHES.split())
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
    text = text_of(cell).translate(_DIGITS).lstrip("'*")
    return _FOOTNOTE.sub("", re.sub(r'^="(.*)"$', r"\1", text))


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in _DASHES


def doubtful_mark(cell: Any) -> str:
    """The mark in a number such as 1,234, which could be decimal or could group thousands."""
    found = _EITHER_WAY.fullmatch(bare(cell)) if isinstance(cell, str) else None
    return found[1] if found else ""


def shown_decimal_mark(cell: Any) -> str:
    """The decimal mark that this cell proves the file to use, if it does."""
    if not isinstance(cell, str) or not re.search(r"\d[.,]\d", text := bare(cell)):
        return ""
    fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else ""


def _is_season(text: str) -> bool:
    first, second = text.split("/")
    return len(first) == 4 and first.isdigit() and int(second) in (int(first) + 1, (int(first) + 1) % 100)


def number(cell: Any, decimal: str = "", dash: float | None = 0.0) -> float | None:
    """None for a missing figure. With no `decimal` mark, only numbers that have one reading are read."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = bare(cell)
    if text.lower() in _MISSING:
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
def is_figure(cell: Any) -> bool:
    if type(cell) is str and _PLAIN(cell):
        return True
    try:
        return number(cell, dash=None) is not None
    except Unclear as unclear:
        return bool(unclear.mark)
