"""Find how a web page's styles make an element look."""

import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from catchbook._books.formats.workbook.markup import indent_of, is_nought
from catchbook._books.formats.workbook.tab import WHITE

# Rules under @media may be for print alone.
_PASSED_OVER = re.compile(r"<!--|-->|/\*.*?\*/|@media[^{}]*+\{(?:[^{}]*+\{[^{}]*+\})*+\s*\}", re.DOTALL)
_SIZES = {"tr": "height", "col": "width"}
_INDENTS = ("padding-left", "margin-left", "text-indent")


class Look(NamedTuple):
    is_hidden: bool = False
    is_raised: bool = False
    indent: float = 0
    ink: str = ""
    fill: str = ""


class Css:
    """A page's rules for plain classes."""

    def __init__(self, text: str) -> None:
        self.rules: dict[str, str] = defaultdict(str)
        for selectors, _, rule in (own.rpartition("{") for own in _PASSED_OVER.sub("", text).split("}")):
            for title in re.findall(r"(?:^|,)\s*\w*\.([\w-]+)\s*(?=,|$)", selectors):
                self.rules[title] += f"{rule};"

    def look(self, node: LexborNode, outer: Look) -> Look:
        given = {key: value or "" for key, value in node.attributes.items()}
        # Attributes such as color and height say what the properties of those names do, and give way to them.
        rules = [f"{key}:{given[key]};" for key in ("color", "bgcolor", "height", "width") if key in given]
        rules += [self.rules[title] for title in given.get("class", "").split()]
        rules += [given.get("style", ""), ";display:none" if "hidden" in given else ""]
        return _look(node.tag, "".join(rules), outer)


@lru_cache(maxsize=1000)
def _look(tag: str, rules: str, outer: Look) -> Look:
    rules = re.sub(r"\bbgcolor|background-color", "background", rules.lower())
    style = dict(re.findall(r"([\w-]+)\s*:\s*([^;!\s]+)", re.sub(r"\bwhite\b(?!-)|#fff\b", WHITE, rules)))
    return Look(
        outer.is_hidden or style.get("display") == "none" or is_nought(style.get(_SIZES.get(tag, ""))),
        outer.is_raised or tag == "sup" or style.get("vertical-align") == "super",
        outer.indent + max(indent_of(style.get(key, "")) for key in _INDENTS),
        style.get("color", outer.ink),
        # A header's fill often comes from rules that are not read.
        style.get("background", outer.fill or ("unknown" if tag in ("th", "thead") else "")),
    )
