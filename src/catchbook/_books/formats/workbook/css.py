"""Work out the few CSS properties of an HTML element that change what its text means."""

import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from catchbook._books.formats.workbook.markup import indent_of, is_zero_length
from catchbook._books.formats.workbook.raw_sheet import WHITE

# Rules under @media may be for print alone.
_IGNORED_CSS = re.compile(r"<!--|-->|/\*.*?\*/|@media[^{}]*+\{(?:[^{}]*+\{[^{}]*+\})*+\s*\}", re.DOTALL)
_SIZES = {"tr": "height", "col": "width"}
_INDENTS = ("padding-left", "margin-left", "text-indent")


class ComputedStyle(NamedTuple):
    """An element's style, with what it inherits. Colours are as the page writes them."""

    is_hidden: bool = False
    is_superscript: bool = False
    indent: float = 0
    font_colour: str = ""
    fill: str = ""


class Css:
    """A page's CSS rules. Only those with a simple class selector are kept."""

    def __init__(self, text: str) -> None:
        self.rules: dict[str, str] = defaultdict(str)
        for selectors, _, rule in (block.rpartition("{") for block in _IGNORED_CSS.sub("", text).split("}")):
            for class_name in re.findall(r"(?:^|,)\s*\w*\.([\w-]+)\s*(?=,|$)", selectors):
                self.rules[class_name] += f"{rule};"

    def computed_style(self, node: LexborNode, parent: ComputedStyle) -> ComputedStyle:
        """Return an element's style, given that of its parent."""
        attributes = {key: value or "" for key, value in node.attributes.items()}
        # Attributes such as color and height act as the CSS properties do. They come first, so CSS wins.
        rules = [
            f"{key}:{attributes[key]};"
            for key in ("color", "bgcolor", "height", "width")
            if key in attributes
        ]
        rules += [self.rules[class_name] for class_name in attributes.get("class", "").split()]
        rules += [attributes.get("style", ""), ";display:none" if "hidden" in attributes else ""]
        return _computed_style(node.tag, "".join(rules), parent)


@lru_cache(maxsize=1000)
def _computed_style(tag: str, rules: str, parent: ComputedStyle) -> ComputedStyle:
    rules = re.sub(r"\bbgcolor|background-color", "background", rules.lower())
    style = dict(re.findall(r"([\w-]+)\s*:\s*([^;!\s]+)", re.sub(r"\bwhite\b(?!-)|#fff\b", WHITE, rules)))
    return ComputedStyle(
        parent.is_hidden or style.get("display") == "none" or is_zero_length(style.get(_SIZES.get(tag, ""))),
        parent.is_superscript or tag == "sup" or style.get("vertical-align") == "super",
        parent.indent + max(indent_of(style.get(key, "")) for key in _INDENTS),
        style.get("color", parent.font_colour),
        # A header's fill often comes from rules that are not read.
        style.get("background", parent.fill or ("unknown" if tag in ("th", "thead") else "")),
    )
