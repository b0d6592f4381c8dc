"""Find a text file's encoding and separator."""

import codecs
import csv
import re
import unicodedata
from collections import Counter

from catchbook._books import remarks
from catchbook._books.formats.sheet import Sheet
from catchbook._books.formats.text_rows import refuse_ragged, separated_rows, spaced_rows
from catchbook._books.language.meanings import is_known
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings, how_to_set

MOST_CELLS = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1256", "iso8859_6", "cp850", "mac_roman", "cp1251", "cp1250", "cp1253", "cp1254")
_TYPED_ROW = re.compile(r"  \d{1,3}(,\d{3})+  +\d[\d,.]*(  |$)")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069\x1a]")


def too_many_cells(name: str) -> InputError:
    return InputError(
        f"{name} spans over {MOST_CELLS:,} cells, the limit. Split it, or delete stray far cells."
    )


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """The text, and the code page if that had to be guessed."""
    guessed = ""
    encoding = encoding or next((known for mark, known in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            cure = how_to_set("encoding", "cp1252")
            raise InputError(
                f"{name} is truncated, or is not {encoding} text. Save it again, or {cure}."
            ) from None
        guessed = _code_page(content)
        text = content.decode(guessed, errors="replace")
    if re.search("[\x00-\x08]", text[:100_000].rstrip("\x00")):
        raise InputError(f"{name} is not text or a workbook. Save the table as CSV, xlsx, xls or ods.")
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text.rstrip("\x00"))), guessed


def _code_page(content: bytes) -> str:
    """The page in which most words are known ones; else Western, unless whole words are foreign to it."""
    words = list(dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", content[:500_000])))[
        :300
    ]
    known = {
        page: sum(is_known(w.decode(page, "replace")) for w in words if len(w) > 2) for page in _CODE_PAGES
    }
    best = max(known, key=known.__getitem__)
    foreign = [word for word in words if re.search(rb"[\xc0-\xff]{3}", word)]
    if known[best] or not foreign:
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(b" ".join(foreign * 5), cp_isolation=["cp1256", "cp1251", "cp1253"]).best()
    return guess.encoding if guess else "cp1256"


def _separator(text: str) -> str:
    """The one that splits most lines alike. A comma comes last, as it may be a decimal mark."""
    lines = [line for line in text[:200_000].splitlines()[:300] if line.strip()]
    # In a typed table, blanks part the figures and each comma groups thousands.
    is_typed = 2 * sum(bool(_TYPED_ROW.search(line)) for line in lines) > sum("," in line for line in lines)
    scores = {}
    for separator in ("\t", ";", "|", "؛", "،", *([] if is_typed else [","])):
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        scores[separator] = max(widths.values(), default=0) * (0.6 if separator == "," else 1)
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > 0.15 * len(lines) else " "


def text_sheet(content: bytes, name: str, settings: BookSettings) -> Sheet:
    text, guessed = decode(content, name, settings.encoding)
    declared = re.match(r'"?sep=(.)"?\s*\n', text)
    try:
        separator = settings.separator or (declared[1] if declared else _separator(text))
        if text.count(separator) + text.count("\n") > MOST_CELLS:
            raise too_many_cells(name)
        rows = spaced_rows(text, name) if separator == " " else separated_rows(text, separator, name)
    except csv.Error as error:
        raise InputError(f"{name} is not a whole CSV table ({error}). Look for a quote left open.") from None
    width = max(map(len, rows), default=0)
    if width * len(rows) > MOST_CELLS:
        raise too_many_cells(name)
    refuse_ragged(rows, name, ends_in_newline=text.endswith(("\n", "\r")))
    for row in rows:
        row += [""] * (width - len(row))
    return Sheet(
        name, "", rows, separator, remarks=[remarks.ENCODING(name, encoding=guessed)] if guessed else []
    )
