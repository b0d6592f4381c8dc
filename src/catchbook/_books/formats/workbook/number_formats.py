"""Parse a number format, such as #,##0,"k", for what makes a cell display another value than it stores."""

import re
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple

# Excel's built-in formats, by their ids. For dates and times, the exact pattern does not matter.
BUILT_IN = {
    **dict.fromkeys([9, 10, 67, 68], "0%"),
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], "d"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), *range(45, 48)], "h"),
}
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|standard|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d*\.?\d+(?:[eE][-+]?\d+)?)\]")
_COMPARE = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
# Words that cancel a format's division: 15000 displayed as 15k still means 15000.
_MULTIPLES = {
    1e3: r"k|th|thousands?|tsd|тыс|千|000",
    1e4: r"万|萬",
    1e6: r"m|mm|mn|mio|mill|millions?|млн|百万",
    1e9: r"b|bn|md|mrd|billions?|млрд",
}


class Section(NamedTuple):
    """One of the parts of a number format that semicolons separate.

    It `displays` a figure, a date, a year, a time or nothing. A figure is divided by `scale`, and has `words`
    beside it. The section applies to values for which "value `sign` `bound`" is true, or to all if there is
    no `sign`.
    """

    displays: str = "figure"
    scale: float = 1
    words: str = ""
    sign: str = ""
    bound: float = 0


def section_for(sections: tuple[Section, ...], value: float) -> Section:
    """Return the first section that applies to this value."""
    return next(
        (section for section in sections if not section.sign or _COMPARE[section.sign](value, section.bound)),
        Section(),
    )


@lru_cache(maxsize=1000)
def sections_of(code: str) -> tuple[Section, ...]:
    """Parse a number format. Return no sections if it displays the value as stored, as most do."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or "0"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    # A fourth part, or one with an @, is for text.
    parts = [tokens for tokens in parts[:3] if "@" not in tokens]
    implied = [">" if len(parts) == 3 else ">=", "<"][: len(parts) - 1] + [""]
    sections = []
    for tokens, sign in zip(parts, implied, strict=False):
        stated = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        sign, bound = (stated[1], float(stated[2])) if stated else (sign, 0)
        sections.append(_parse_section(tokens)._replace(sign=sign, bound=bound))
    return tuple(sections) if any(section[:3] != Section()[:3] for section in sections) else ()


def _parse_section(tokens: list[str]) -> Section:
    pattern = "".join(map(_as_pattern, tokens))
    if (letters := set(re.findall("[ymdhs]", pattern))) and ("0" not in pattern or "s.0" in pattern):
        is_time = letters & {"h", "s"} and not letters & {"y", "d"}
        return Section("year" if letters == {"y"} else "time" if is_time else "date")
    if "[white]" in map(str.lower, tokens) or not ("0" in pattern or _literal_text(tokens)):
        return Section("nothing")
    if "0" not in pattern:
        return Section()
    if "%" in pattern:
        return Section("figure", 0.01, "%")
    # A comma between digits groups them; one after the last digit, or before the point, divides.
    scale = 1000.0 ** min(sum(map(len, re.findall(r"(?<=0),++(?!0)", pattern))), 10)
    # A printed point, as in 0\.0, for ten thousands, moves the figure further.
    if scale > 1 and (decimals := re.search(r"0·(0{1,9}),", pattern)):
        scale *= 10 ** len(decimals[1])
    # An accounting format sets its currency apart, before a fill of spaces.
    words = _literal_text(tokens[tokens.index("* ") :] if "* " in tokens else tokens)
    if scale in _MULTIPLES and (multiple := re.search(rf"\b({_MULTIPLES[scale]})\b", words, re.IGNORECASE)):
        scale, words = 1, words.replace(multiple[0], "", 1)
    return Section("figure", scale, words.strip("()-+.,'’/ ") if re.search(r"[^\W\d]|%|000", words) else "")


def _as_pattern(token: str) -> str:
    if token.lower() in ("0", "#", "?", "general", "standard"):
        return "0"
    if token in ("\\.", '"."'):
        return "·"
    return token.lower() if re.fullmatch(r"(?i).|\[[hms]+\]", token) else ""


def _literal_text(tokens: list[str]) -> str:
    return " ".join("".join(map(_as_literal, tokens)).split())


def _as_literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    return token if len(token) == 1 and token not in "0#?,." else " "
