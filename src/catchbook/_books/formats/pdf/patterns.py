"""Recognise a piece of text as a number, a year, a caption or a note."""

import re
from functools import lru_cache

from catchbook._books.language.dates import parse_year
from catchbook._books.language.numbers import is_figure

_PLACEHOLDER = re.compile(
    r"[-–—−‐‑_*.…:?]{1,3}|#{3,}|n[./]?[ade]\.?|conf\.?|s[./]d\.?|nil|x|#[\w/]+[!?]?", re.IGNORECASE
)
_NUMBER_WITH_SIGNS = re.compile(r"[(\[<>~≈$€£]* ?[-+−]?\d[\d.,'’ ]*[)\]%*]* ?[%€]?")
_THOUSANDS_UNIT = re.compile(r"\W*000\W*")
_YEAR = re.compile(r"(FY ?)?(1[89]|20|13|14)\d\d(?![\d.,]\d?\d)")
_YEAR_SPAN = re.compile(r"\d{4} ?[-–/] ?(\d\d){1,2}\W*")

CAPTION = re.compile(
    r"((appendix|annex\w*|supplementary) )?"
    r"(tab(le|leau|la|ela|elle|ella|el)?|cuadro|quadro|bảng|jadual|таблица)"
    r"\.? ?(n[o°º]\.? ?)?[-:]? ?(?P<number>(?-i:[A-Z]{0,2}[-.]?\d+([-.]\d+)*[a-z]?|[IVX]+|[A-Z])\b)",
    re.IGNORECASE,
)
NOTE = re.compile(
    r"(sources?|not[ea]s?|fuentes?|fontes?|quelle|sumber|remarks?|n\.?b\.?)( ?\d?\s*[:：]| [-–]|\.|$)",
    re.IGNORECASE,
)
UNIT_LINE = re.compile(r"[(\[].*[)\]]$|(unit[sé]?s?|unidad\w*|satuan)\b|(in|en|em) \D{1,25}$", re.IGNORECASE)
DASHED = re.compile(r"([-–—.] ?){2,}.*\w.*( ?[-–—.]){2,}")
CONTINUED = re.compile(
    r"\b(continued|concluded|cont['’]?d|cont|suite( et fin)?|continua\w*|conclusi[oó]n|fortsetzung)\b",
    re.IGNORECASE,
)
CONTENTS = re.compile(
    r"\b(contents|list of (tables|figures)|sommaire|table des mati|[ií]ndice$|contenido|sum[aá]rio"
    r"|^p[aá]g(e|ina)( no.)?$)",
    re.IGNORECASE,
)
PAGE_NUMBER = re.compile(
    r"[-–—(\[ ]*((page|p[aá]g(ina)?|p|seite)\.? ?)?"
    r"(\d{1,3}|(?-i:[ivx]{1,6}))( ?(of|de|sur|/) ?\d{1,3})?[-–—)\] ]*",
    re.IGNORECASE,
)
_OPEN_END = re.compile(r"([-,&/(]|\b(and|or|of|by|in|for|the|to|from|with|et|de|des|du|par|y|por|e))$")


@lru_cache(maxsize=20_000)
def is_number(text: str) -> bool:
    """Return whether text looks like a number, even with a currency, a % or one wrong character."""
    digits = sum(map(str.isdigit, text))
    if not digits or _THOUSANDS_UNIT.fullmatch(text):
        return False
    return (
        bool(_NUMBER_WITH_SIGNS.fullmatch(text))
        or is_figure(text)
        or (digits > 2 and len(re.sub(r"[\d.,]", "", text)) < 2)
    )


def is_placeholder(text: str) -> bool:
    """Return whether text is a sign that stands where a figure would, such as a dash or n/a."""
    return bool(_PLACEHOLDER.fullmatch(text))


@lru_cache(maxsize=20_000)
def is_year(text: str) -> bool:
    """Return whether text is a year, a date that starts with one, or a span of years."""
    # A bracket may close that was opened on the line above: "(2015-", "2019)".
    return bool(_YEAR.match(text) and (_YEAR_SPAN.fullmatch(text) or parse_year(text) or text[4:] == ")"))


def continues_on_next_line(upper: str, lower: str) -> bool:
    """Return whether the wording shows two lines to be one text."""
    return bool(_OPEN_END.search(upper)) or upper.count("(") > upper.count(")") or lower[:1].islower()


def join_lines(texts: list[str]) -> str:
    """Join the lines of one cell. A word that was broken at its hyphen keeps the hyphen."""
    whole = ""
    for text in filter(None, texts):
        whole += text if not whole or re.search(r"[^\W\d]-$", whole) else f" {text}"
    return whole
