"""Fill a page's template. Every value is escaped."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from markupsafe import Markup, escape

from catchbook._books.formats.sheet import column_letters
from catchbook._phrases import say
from catchbook._report.language import Language


def _typeset(text: str) -> Markup:
    """Escape text, and mark up B_MSY and the like as subscripts, and words between backticks as code."""
    marked = re.sub(r"\b([BFE])_MSY\b", r"\1<sub>MSY</sub>", str(escape(text)))
    return Markup(re.sub(r"`([\w :.,()\[\]{}-]+)`", r"<code>\1</code>", marked))


@cache
def _environment() -> Environment:
    """Return the one environment of all pages, so that the templates which they share are compiled once."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # A template is filled once or twice, so optimising it costs more than it saves.
        optimized=False,
    )
    environment.filters["typeset"] = _typeset
    environment.filters["letters"] = lambda number: column_letters(number).lower()
    environment.filters["translated"] = pass_context(
        lambda context, text: _typeset(context["language"](text))
    )
    return environment


def render(template: str, language: Language | None = None, **values: Any) -> str:
    """Fill a template with these values, in a language.

    In it, `text | typeset` marks up English, `phrase | translated` translates first, and `_("wording")`
    translates a wording that is written there.
    """
    translate = language or Language()
    values |= {"language": translate, "english": Language()}
    values |= {"_": lambda wording, **figures: translate(say(wording, **figures))}
    return _environment().get_template(template).render(**values)
