"""Fill a page's template. Every value is escaped."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape


def _with_subscripts(text: str) -> Markup:
    return Markup(re.sub(r"\b([BFE])_MSY\b", r"\1<sub>MSY</sub>", str(escape(text))))


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["words"] = _with_subscripts
    return environment.get_template(template).render(**values)
