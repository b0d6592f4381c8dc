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
    marked = re.sub(r"\b([BFE])_MSY\b", r"\1<sub>MSY</sub>", str(escape(text)))
    return Markup(re.sub(r"`([\w :.,()\[\]{}-]+)`", r"<code>\1</code>", marked))


@cache
def _environment() -> Environment:
    """One for all pages, so that the templates which they share are compiled once."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # A template is filled once or twice, so optimising it costs more than it saves.
        optimized=False,
    )
    environment.filters["words"] = _typeset
    environment.filters["letters"] = lambda number: column_letters(number).lower()
    environment.filters["told"] = pass_context(lambda context, text: _typeset(context["language"](text)))
    return environment


def render(template: str, language: Language | None = None, **values: Any) -> str:
    """The filter `words` typesets English. `told` translates first, and `_` translates a wording."""
    tell = language or Language()
    values |= {"language": tell, "english": Language()}
    values |= {"_": lambda wording, **figures: tell(say(wording, **figures))}
    return _environment().get_template(template).render(**values)
