"""Turn bytes into text, and find what parts its cells: for books and settings files alike."""

import codecs
import re
import unicodedata
from collections import Counter

from catchbook._problems import InputError

# In order of preference. A comma comes last, as it may be a decimal mark or stand within a name.
_SEPARATORS = "\t;|؛،,"
_LINES_SAMPLED, _BYTES_SAMPLED = 300, 1_000_000
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[,;\t ]*[\r\n]').match
_QUOTED = re.compile(rf'(?<![^\s{_SEPARATORS}])"(?:[^"]|"")*+"')
_SPACED = re.compile(rf"(?=.*(^\d[\d.]* | \d[\d.]*( |$)))[^{_SEPARATORS}]*$").match
_SPACED_WITH_COMMAS = re.compile(r"  \d{1,3}(,\d{3})+  +\d[\d,.]*(  |$)|^ *\d{4} +\d+,\d").search
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069\x1a]")
# Old programs pad a file with these.
_PADDING = b"\x00\x1a"


def decode(content: bytes, name: str, encoding: str | None, verbatim: bool = False) -> tuple[str, str]:
    """The text, and its code page if that was guessed.

    Unless `verbatim`, accents are composed and invisible marks dropped, so that what looks alike is equal.
    """
    used = encoding or _encoding_of(content)
    try:
        text = content.decode(used).rstrip(_PADDING.decode()) if used else None
    except UnicodeError:
        raise InputError(
            f"{name} is truncated, or is not {used} text. Save it again as UTF-8, or set its `encoding`"
            " (under `books:` in config/config.yaml, or with --book)."
        ) from None
    if text is None or re.search("[\x00-\x08]", text[:100_000]):
        raise InputError(f"{name} is not text or a workbook. Save the table as CSV, xlsx, xls or ods.")
    if not verbatim:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return text, "" if encoding or used.startswith("utf") else used


def _encoding_of(content: bytes) -> str:
    """Empty where the bytes are no text."""
    # Zero bytes within are those of UTF-16, which can pass for UTF-8.
    if b"\x00" not in (unpadded := content.rstrip(_PADDING)):
        if content.startswith(codecs.BOM_UTF8) or _is_utf8(unpadded):
            return "utf-8"
        # Markup declares its encoding, which chardet reads.
        content = unpadded if unpadded.lstrip().startswith(b"<") else _words_of(unpadded)
    import chardet

    found = chardet.detect(
        content,
        prefer_superset=True,
        compat_names=False,
        empty_input_encoding="cp1252",
        # A page of DOS screens, for which chardet takes French in capitals.
        exclude_encodings=["cp864"],
    )
    return found["encoding"] or ""


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeError:
        return False
    return True


def _words_of(content: bytes) -> bytes:
    """Each word once, from near the first that is not ASCII. chardet knows prose, and figures mislead it."""
    start = max(0, len(content) - len(content.lstrip(bytes(range(128)))) - 1000)
    return b" ".join(dict.fromkeys(re.findall(rb"[@-\xff]{2,}", content[start : start + _BYTES_SAMPLED])))


def is_prose(line: str, separator: str) -> bool:
    """Whether a blank follows most of its separators, as one follows the commas of a sentence."""
    return separator in ",;،؛" and 2 * line.count(f"{separator} ") > line.count(separator)


def separator_of(text: str) -> str:
    """The one that `sep=` declares, else the one that parts most lines alike, else a space."""
    if declared := _DECLARED(text):
        return declared[1]
    sample = "\n".join(re.split("[\r\n]+", text, maxsplit=_LINES_SAMPLED)[:_LINES_SAMPLED])
    lines = [line for line in _QUOTED.sub('""', sample).split("\n") if line.strip()]
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    if 2 * sum(bool(_SPACED_WITH_COMMAS(line)) for line in lines) > sum("," in line for line in lines):
        del scores[","]
    # Titles and notes have blanks and numbers too.
    scores = {" ": 0.2 * sum(bool(_SPACED(line.strip())) for line in lines)} | scores
    return max(scores, key=scores.__getitem__)


def _score(lines: list[str], separator: str) -> float:
    """How many lines it parts alike. Sentences count for less, and so do commas unless all lines agree."""
    counts = Counter(line.count(separator) for line in lines if separator in line)
    if not counts or counts.total() == 1 < len(lines):
        return 0
    count = max(counts, key=counts.__getitem__)
    alike = [line for line in lines if line.count(separator) == count]
    weight = 0.6 if separator == "," and (count == 1 or len(alike) < len(lines)) else 1
    return weight * sum(0.25 if is_prose(line, separator) else 1 for line in alike)
