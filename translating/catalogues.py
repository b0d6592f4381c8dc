"""Bring the gettext catalogues up to date with the wordings in the source: make catalogues."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import polib
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from catchbook._phrases import parts_of
from catchbook._remarks import Kind
from catchbook._report.language import ENGLISH, LOCALES
from catchbook._settings.languages import LANGUAGES

PACKAGE = LOCALES.parents[1]
TRANSLATED = [code for code in LANGUAGES if code != ENGLISH]
# What `joined` puts between its parts.
_PUNCTUATION = (", ", "; ", ": ")
_CREDIT = "Translated by a language model. No translator has checked it."


def _in_module(path: Path) -> Iterator[str]:
    """Yield a module's wordings: those of `say`, and of each kind of remark that can reach a first screen."""
    calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: node.lineno):
        if getattr(call.func, "id", "") == "say" and isinstance(call.args[0], ast.Constant):
            yield str(call.args[0].value)
    if any(getattr(call.func, "id", "") == "Kind" for call in calls):
        module = import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
        kinds = [value for value in vars(module).values() if isinstance(value, Kind)]
        yield from (kind.wording for kind in kinds if kind.is_translated)


def _in_template(path: Path) -> Iterator[str]:
    tree = Environment().parse(path.read_text(encoding="utf-8"))
    for _, _, strings in extract_from_ast(tree, ("_",), babel_style=False):
        yield str(strings[0])


def wordings() -> dict[str, list[str]]:
    """Return each wording in the source, with the files that have it. A bare field needs no translation."""
    files = defaultdict(list, {mark: ["_phrases.py"] for mark in _PUNCTUATION})
    for path in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.html")]):
        for wording in dict.fromkeys(_in_module(path) if path.suffix == ".py" else _in_template(path)):
            if any(part.text for part in parts_of(wording)):
                files[wording].append(path.relative_to(PACKAGE).as_posix())
    return files


def fixed_parts(wording: str) -> tuple[set[str], Counter[str]]:
    """Return what a translation must keep: the fields, and the settings between backticks."""
    return {part.placeholder for part in parts_of(wording) if part.name}, Counter(wording.split("`")[1::2])


def update(code: str, files_by_wording: dict[str, list[str]]) -> polib.POFile:
    """Write a language's catalogue with just these wordings, keeping the translations that it has."""
    path = LOCALES / f"{code}.po"
    earlier = {entry.msgid: entry for entry in polib.pofile(str(path))} if path.exists() else {}
    catalogue = polib.POFile(wrapwidth=110)
    catalogue.header = f"catchbook in {LANGUAGES[code][0]}.\n{_CREDIT}"
    catalogue.metadata = {
        "Project-Id-Version": "catchbook",
        "Last-Translator": "A language model",
        "Language": code,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
    }
    for wording, files in files_by_wording.items():
        entry = earlier.get(wording) or polib.POEntry(msgid=wording)
        entry.occurrences = [(file, "") for file in files]
        catalogue.append(entry)
    catalogue.save(str(path))
    return catalogue


if __name__ == "__main__":
    in_source = wordings()
    for language in TRANSLATED:
        done = update(language, in_source)
        print(f"{language}: {len(done) - len(done.translated_entries())} of {len(done)} to translate")
