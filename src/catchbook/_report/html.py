"""Fill a page's template. Every value is escaped."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from catchbook._books.formats.sheet import column_letters
from catchbook._phrases import say
from catchbook._report.language import Language


def _typeset(text: str) -> Markup:
    marked = re.sub(r"\b([BFE])_MSY\b", r"\1<sub>MSY</sub>", str(escape(text)))
    return Markup(re.sub(r"`([\w :.,()\[\]{}-]+)`", r"<code>\1</code>", marked))


def render(template: str, language: Language | None = None, **values: Any) -> str:
    """The filter `words` typesets English. `told` translates first, and `_` translates a wording."""
    tell = language or Language()
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["words"] = _typeset
    environment.filters["letters"] = lambda number: column_letters(number).lower()
    environment.filters["told"] = lambda text: _typeset(tell(text))
    environment.globals |= {"language": tell, "_": lambda wording, **figures: tell(say(wording, **figures))}
    return environment.get_template(template).render(**values)
