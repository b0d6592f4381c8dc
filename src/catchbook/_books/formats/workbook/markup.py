"""Decode and parse XML and HTML, whatever their encoding, prefixes and order of attributes."""

import codecs
import html
import re
from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from catchbook._books import remarks
from catchbook._books.formats.text_files import decode
from catchbook._books.formats.workbook.refusals import damaged
from catchbook._problems import InputError
from catchbook._remarks import Remark

# The rest of a tag, in which a quoted value may hold a ">".
ATTRIBUTES = rb"""(?:[^>"'/]++|"[^"]*+"|'[^']*+')*+"""
_ATTRIBUTE = re.compile(rb"""([\w:.-]+)\s*=\s*("[^"]*"|'[^']*')""")
_DECLARED = re.compile(r"""<(?:\?xml|meta)\s[^>]*?(?:encoding|charset)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_POINTS_IN = {"pt": 1, "px": 0.75, "pc": 12, "em": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
_POINTS_A_LEVEL = 10


def opening_of(content: bytes) -> str:
    """The start of a file, good enough to find tags in, in any encoding."""
    return content[:16_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")


def decoded(content: bytes, name: str, encoding: str | None) -> tuple[str, list[Remark]]:
    text, guessed = decode(content, name, encoding or _declared_code_page(content))
    return text.lstrip(), [remarks.ENCODING(name, encoding=guessed)] if guessed else []


def _declared_code_page(content: bytes) -> str | None:
    """Unicode is told by its bytes, as writers often declare one form of it and write another."""
    found = _DECLARED.search(opening_of(content))
    if not found or content.startswith(codecs.BOM_UTF8) or b"\0" in content[:100]:
        return None
    try:
        content.decode(found[1])
    except (LookupError, UnicodeError):
        return None
    return None if found[1].lower().startswith("utf") else found[1]


def is_true(value: str | None) -> bool:
    return value in ("1", "true")


def indent_of(length: str) -> float:
    """A length such as 0.353cm, in a spreadsheet's steps of indent."""
    found = re.match(rf"\s*(\d*\.?\d+)({'|'.join(_POINTS_IN)})", length)
    return round(float(found[1]) * _POINTS_IN[found[2]] / _POINTS_A_LEVEL, 1) if found else 0


def attributes_of(tag: bytes) -> dict[str, str]:
    """By their names as written, prefix included."""
    return {key.decode(): html.unescape(value[1:-1].decode()) for key, value in _ATTRIBUTE.findall(tag)}


def parse(
    xml: str | bytes,
    name: str,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> None:
    """Tags and attributes lose their prefixes. No entity can be declared, so none is expanded or fetched."""

    def refuse_doctype(*_: object) -> None:
        raise InputError(
            f"{name} has a DOCTYPE, which no workbook needs and which is unsafe to read. Open it in a"
            " spreadsheet program and save it as xlsx."
        )

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = lambda tag, attributes: start(
        tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()}
    )
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    try:
        parser.Parse(xml, True)
    except (expat.ExpatError, LookupError):
        # The second is for an unknown encoding.
        raise damaged(name) from None


def tree_of(xml: bytes, name: str) -> Element:
    builder = TreeBuilder()
    parse(xml, name, builder.start, builder.end, builder.data)
    return builder.close()


def attribute_at(element: Element, path: str, attribute: str) -> str:
    found = element.find(path)
    return "" if found is None else found.get(attribute, "")


def whole_number(text: str | None, default: int, name: str) -> int:
    if not text:
        return default
    if not re.fullmatch(r"\s*[0-9]{1,18}\s*", text):
        raise damaged(name)
    return int(text)
