"""A stock's bundle: an assessment folder of that stock alone, with its results."""

import io
import zipfile
from pathlib import Path
from typing import Any

from catchbook._books.combine.stocks import FISHING, INCLUDED_DISCARDS, MONEY, index_header
from catchbook._files import (
    FORMAT_VERSION,
    Row,
    Table,
    csv_text,
    read_json,
    read_table,
    text_hash,
    write_atomically,
    write_json,
)
from catchbook._settings.folder import CONFIG, yaml_text
from catchbook._settings.stock import StockSettings

_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_LABELS = ("gear", "region", "trip", "vessel")
_OF_LENGTHS = ("month", "gear", "region", "sex", "width", "sample_size")
README = "README.txt"
_README = """One stock's assessment, made by catchbook.

Read it:       open results/stocks/{stock}/report.html
Check it:      catchbook verify
Run it again:  catchbook run

resources/ holds this stock's figures as they were read from the books. The ledger in results/ says
where in those books each one stands.
"""


def _books(
    kind: str, rows: Table, measures: tuple[str, ...], names: tuple[str, ...] = _LABELS
) -> dict[str, str]:
    """Write rows as CSV books, one for each set of labels in use.

    A blank label would be read as "the same as above".
    """
    by_labels: dict[tuple[str, ...], Table] = {}
    for row in rows:
        labels = tuple(label for label in names if row.get(label))
        by_labels.setdefault(labels, []).append(row)
    return {
        f"{'-'.join([kind, *labels])}.csv": csv_text(
            group,
            ["year", *labels, *(measure for measure in measures if any(measure in row for row in group))],
        )
        for labels, group in by_labels.items()
    }


def _dated(row: Row) -> Row:
    """Put a row's months into its year's cell, as in "Apr-Jun 2020"."""
    if not row.get("month"):
        return row
    months = dict.fromkeys((row["month"], (row["month"] + row.get("months", 1) - 2) % 12 + 1))
    return row | {"year": f"{'-'.join(_MONTHS[month - 1] for month in months)} {row['year']}"}


def fishing_books(rows: Table) -> dict[str, str]:
    """Write catch and effort as books. The discards' header says that the catch includes them."""
    rows = [_dated(row) | ({INCLUDED_DISCARDS: row["discards"]} if "discards" in row else {}) for row in rows]
    return _books("fishing", rows, (*FISHING, INCLUDED_DISCARDS))


def _index_book(rows: Table) -> dict[str, str]:
    """Write the indices under headers that are read literally, so that no unit is applied twice."""
    by_year: dict[int, Row] = {year: {"year": year} for year in sorted({row["year"] for row in rows})}
    headers = {"year": None}
    for row in rows:
        cells = {
            index_header(c, row["series"]): row[c]
            for c in ("index", "cv", "timing")
            if row.get(c) is not None
        }
        by_year[row["year"]] |= cells
        headers |= dict.fromkeys(cells)
    return {"indices.csv": csv_text(by_year.values(), list(headers))} if rows else {}


def _money_books(rows: Table) -> dict[str, str]:
    """Write the money as books. Constant prices get a book whose header names their year."""
    current: Table = []
    constant: dict[tuple[str, int], Table] = {}
    for row in rows:
        years = {measure: year for measure in MONEY if (year := row.get(f"{measure}_money_of"))}
        current.append({name: value for name, value in row.items() if name not in years})
        for measure, year in years.items():
            constant.setdefault((measure, year), []).append(
                row | {f"{measure} (constant {year})": row[measure]}
            )
    books = _books("money", [row for row in current if any(row.get(m) is not None for m in MONEY)], MONEY)
    for number, ((measure, year), group) in enumerate(constant.items(), start=1):
        books |= _books(f"constant-money-{number}", group, (f"{measure} (constant {year})",))
    return books


def write_bundle(
    folder: Path, manifest: dict[str, Any], records: dict[str, Any], settings: StockSettings
) -> None:
    """Write the stock's manifest and bundle.zip, with books and settings that give the same results."""
    stock = manifest["stock"]
    money = read_table(folder / "ledger/money.csv") if (folder / "ledger/money.csv").exists() else []
    chosen = settings.chosen()
    # These books would not raise the doubts that withheld the economics, so the bundle gets no price.
    if read_json(folder / "reference_points/stage.json")["findings"].get("has_outside_doubts"):
        money, chosen = [], {name: value for name, value in chosen.items() if not name.startswith("price")}
    samples = _books("samples", [*map(_dated, records.get("samples", []))], FISHING)
    books = fishing_books(records["fishing"]) | samples | _money_books(money)
    books |= _index_book(records["indices"])
    lengths = _books("lengths", records.get("lengths", []), ("length", "count"), _OF_LENGTHS)
    described = {"stock": stock, "decimal": ".", "separator": ",", "totals": False}
    descriptions = {name: described | {"sample": name in samples} for name in books}
    for name, text in lengths.items():
        columns = {role: role for role in text.partition("\n")[0].split(",")}
        descriptions[name] = described | {"measure": "lengths", "unit": "cm", "columns": columns}
    books |= lengths
    config = {
        "format_version": FORMAT_VERSION,
        "seed": manifest["seeds"]["run"],
        "books": descriptions,
        "stocks": {stock: {"name": manifest["name"]} | chosen},
    }
    inputs = {CONFIG: yaml_text(config)} | {f"resources/{name}": text for name, text in books.items()}
    hashes = {name: text_hash(text) for name, text in inputs.items()}
    write_json(folder / "manifest.json", manifest | {"inputs_in_bundle": hashes})
    members = {name: text.encode() for name, text in ({README: _README.format(stock=stock)} | inputs).items()}
    members |= {
        f"results/stocks/{stock}/{name}": (folder / name).read_bytes()
        for name in ("manifest.json", *manifest["files"])
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            # ZipInfo's fixed date, and one system's marks, keep the same results byte for byte the same.
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            archive.writestr(entry, member, zipfile.ZIP_DEFLATED, compresslevel=3)
    write_atomically(folder / "bundle.zip", content.getvalue())
