"""Find in a number format, such as #,##0,"k", what makes a cell show another thing than it stores."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from catchbook._books.language.units import unit_of

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d*\.?\d+(?:[eE][-+]?\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
# Too short to trust in a header, but plain after a figure.
_SHORT_MULTIPLES = {
    **dict.fromkeys(["k", "th", "tsd", "тыс", "千"], 1e3),
    **dict.fromkeys(["万", "萬"], 1e4),
    **dict.fromkeys(["m", "mm", "mn", "mill", "млн", "百万"], 1e6),
    **dict.fromkeys(["b", "bn", "md", "mrd", "млрд"], 1e9),
}


class Condition(NamedTuple):
    sign: str
    bound: float


class Section(NamedTuple):
    """The figure is to be divided by `scale`, and is not whole without its `unit`."""

    scale: float = 1
    unit: str = ""
    shows_only_the_year: bool = False


class Case(NamedTuple):
    condition: Condition | None
    section: Section


class NumberFormat(NamedTuple):
    cases: tuple[Case, ...]

    def section_for(self, value: float) -> Section:
        for condition, section in self.cases:
            if condition is None or _COMPARE[condition.sign](value, condition.bound):
                return section
        return Section()


@lru_cache(maxsize=1000)
def number_format(code: str) -> NumberFormat | None:
    """None for the many formats that show what is stored."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    # A fourth part, or one with an @, is for text.
    parts = [tokens for tokens in parts[:3] if "@" not in tokens]
    implied = [Condition(">" if len(parts) == 3 else ">=", 0), Condition("<", 0)]
    cases = []
    for number, tokens in enumerate(parts):
        stated = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        condition = implied[number] if number < len(parts) - 1 else None
        cases.append(Case(Condition(stated[1], float(stated[2])) if stated else condition, _section(tokens)))
    return NumberFormat(tuple(cases)) if any(case.section != Section() for case in cases) else None


def _section(tokens: list[str]) -> Section:
    pattern = "".join(map(_as_pattern, tokens))
    if "0" not in pattern:
        return Section(shows_only_the_year=set(re.findall("[a-z]", pattern)) == {"y"})
    if "%" in pattern or "s.0" in pattern:
        return Section()
    # A comma between digits groups them; one after the last digit, or before the point, divides.
    scale = 1000.0 ** min(sum(map(len, re.findall(r"(?<=0),++(?!0)", pattern))), 10)
    # A printed point, as in 0\.0, for ten thousands, moves the figure further.
    if scale > 1 and (decimals := re.search(r"0·(0{1,9}),", pattern)):
        scale *= 10 ** len(decimals[1])
    return _with_words(scale, " ".join("".join(map(_as_printed, tokens)).split()).strip("()-+. "))


def _as_pattern(token: str) -> str:
    if token.lower() in ("0", "#", "?", "general"):
        return "0"
    if token in ("\\.", '"."'):
        return "·"
    return token.lower() if len(token) == 1 else ""


def _as_printed(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    if token.startswith("[$"):
        return f" {token[2:-1].partition('-')[0]} "
    return token if len(token) == 1 and token not in "0#?,." else " "


def _with_words(scale: float, words: str) -> Section:
    unit = unit_of(words)
    names_a_weight = unit.tonnes not in (None, 1) or unit.per_tonnes not in (None, 1)
    # With no scale, an m is as likely metres or months.
    letters = re.findall(r"[^\W\d]+", words) if scale > 1 or words in ("k", "K") else []
    short = next((word for word in letters if word.lower() in _SHORT_MULTIPLES), "")
    multiple = _SHORT_MULTIPLES[short.lower()] if short else unit.times
    if scale > 1 and words.strip(",'’ ") == "000":
        multiple = 1000
    if multiple == scale and not names_a_weight:
        return Section()
    if multiple == scale and short:
        return Section(unit=re.sub(rf"\b{short}\b\.?", "", words, count=1).strip())
    return Section(scale, words if names_a_weight or multiple != 1 else "")
