"""A known table, in random layouts, units and formats, with totals, comes back or is refused. Never else."""

import html
import random
from typing import NamedTuple

import pytest
from helpers import yearly_catches
from pdfs import as_pdf
from savings import as_ods, as_text, as_xls, as_xlsx
from workbooks import excel_xml_of

from catchbook._books.book_set import read_books
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings


class Language(NamedTuple):
    title: str
    year: str
    species: str
    region: str
    catch: str
    value: str
    total: str
    # Each with its tonnes.
    units: dict[str, float]


LB = 0.00045359237
LANGUAGES = [
    Language(
        "Landings",
        "Year",
        "Species",
        "Region",
        "Catch",
        "Value",
        "Total",
        {
            "t": 1,
            "kg": 0.001,
            "thousand tonnes": 1000,
            "pounds": LB,
            "thousands of pounds": 1000 * LB,
            "'000 t": 1000,
        },
    ),
    Language(
        "Débarquements",
        "Année",
        "Espèce",
        "Région",
        "Captures",
        "Valeur",
        "Total",
        {"tonnes": 1, "kg": 0.001, "milliers de tonnes": 1000},
    ),
    Language(
        "Desembarques",
        "Ano",
        "Espécie",
        "Região",
        "Capturas",
        "Valor",
        "Total",
        {"toneladas": 1, "quilos": 0.001, "mil toneladas": 1000},
    ),
    Language(
        "Produksi",
        "Tahun",
        "Jenis ikan",
        "Provinsi",
        "Tangkapan",
        "Nilai",
        "Jumlah",
        {"ton": 1, "kg": 0.001, "ribu ton": 1000},
    ),
]
NAMES = ["Greyfin", "Blue ling", "Zander", "Mudskate", "Redgill", "Pout", "Dory"]
GROUPS, REGIONS = ["Roundlings", "Flatlings"], ["Ayr", "Bute", "Cowal"]


class Known:
    """The figures as printed, by species, region and year."""

    def __init__(self, draw):
        self.draw, self.words = draw, draw.choice(LANGUAGES)
        self.unit, self.tonnes = draw.choice(list(self.words.units.items()))
        first = draw.randint(1960, 2015)
        self.years = list(range(first, first + draw.randint(3, 7)))
        self.names, self.regions = draw.sample(NAMES, draw.randint(4, 7)), REGIONS[: draw.randint(2, 3)]
        self.places, size = draw.choice([0, 0, 1]), draw.choice([900, 30_000, 3_000_000])
        self.figures = {
            (name, region, year): round(draw.uniform(1, size) * (draw.random() > 0.05), self.places)
            for name in self.names
            for region in self.regions
            for year in self.years
        }
        self.marks = draw.choice([None, ("", "."), (",", "."), (" ", ","), (".", ",")])

    def sum(self, names=None, regions=None, years=None):
        chosen = (names or self.names, regions or self.regions, years or self.years)
        return sum(
            v
            for key, v in self.figures.items()
            if all(k in allowed for k, allowed in zip(key, chosen, strict=True))
        )

    def cell(self, *args, times=1):
        value = round(self.sum(*args) * times, self.places)
        if not value:
            return "-"
        if self.marks is None:
            return int(value) if not self.places else value
        return f"{value:,.{self.places}f}".translate({ord(","): self.marks[0], ord("."): self.marks[1]})

    def catches(self):
        return {
            name: {y: self.sum([name], None, [y]) * self.tonnes for y in self.years} for name in self.names
        }

    def groups(self):
        """Each line's label and the species that it sums, with subtotals and a total in some way."""
        half, total = len(self.names) // 2, self.words.total
        parts = self.names[:half], self.names[half:]
        style = self.draw.choice(["none", "before", "after", "named"])
        lines = []
        for group, names in zip(GROUPS, parts, strict=True):
            single = [(name, [name]) for name in names]
            lines += {
                "none": single,
                "before": [(group, names), *single],
                "after": [*single, (group, names)],
                "named": [*single, (f"{total} {group}", names)],
            }[style]
        grand = [(self.draw.choice([total, total.upper(), "Ruritania"]), self.names)]
        return self.draw.choice([lines + grand, grand + lines, lines])


def across(known):
    words, with_total = known.words, known.draw.random() < 0.5
    rows = [[words.species, *known.years, *[words.total] * with_total]]
    for label, names in known.groups():
        rows.append(
            [label, *(known.cell(names, None, [y]) for y in known.years), *[known.cell(names)] * with_total]
        )
    return [f"{words.title} ({known.unit})"], rows


def down(known):
    titles, rows = across(known)
    rows = list(map(list, zip(*rows, strict=True)))
    rows[0][0] = known.words.year
    return titles, rows


def with_values(known):
    words = known.words
    rows = [[words.species, "", *known.years]]
    for label, names in known.groups():
        rows.append(
            [label, f"{words.catch} ({known.unit})", *(known.cell(names, None, [y]) for y in known.years)]
        )
        rows.append(
            ["", f"{words.value} (USD)", *(known.cell(names, None, [y], times=3) for y in known.years)]
        )
    return [], rows


def by_region(known):
    words = known.words
    rows = [[words.species, words.region, *known.years]]
    is_once = known.draw.random() < 0.5
    for name in known.names:
        lines = [*((region, [region]) for region in known.regions), (words.total, None)]
        for at, (label, regions) in enumerate(lines):
            rows.append(
                [
                    "" if at and is_once else name,
                    label,
                    *(known.cell([name], regions, [y]) for y in known.years),
                ]
            )
    return [f"{words.title} ({known.unit})"], rows


def long(known):
    words = known.words
    splitter = known.draw.choice([words.region, "Size class", "LANDING_PORT"])
    rows = [[words.year, words.species, splitter, f"{words.catch} ({known.unit})"]]
    for year in known.years:
        rows += [[year, n, r, known.cell([n], [r], [year])] for n in known.names for r in known.regions]
        rows.append([f"{year} {words.total}", "", "", known.cell(None, None, [year])])
    return [], rows


def as_web_page(rows):
    cells = ("".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) for row in rows)
    return f"<html><meta charset='utf-8'><table><tr>{'</tr><tr>'.join(cells)}</tr></table></html>".encode()


def as_excel_xml(rows):
    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{html.escape(str(value))}</Data></Cell>'

    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return excel_xml_of(f'<Worksheet ss:Name="A"><Table>{body}</Table></Worksheet>').encode()


def saved(known, titles, rows):
    draw, whole = known.draw, [*([title] for title in titles), *rows, [], ["Source: the ministry"]]
    form = draw.choice(["text", "text", "pdf", "pdf", as_xlsx, as_xls, as_ods, as_web_page, as_excel_xml])
    if form == "text":
        # A comma between cells declares that the point is decimal, so no such file groups with points.
        return as_text(whole, draw.choice(";\t" if known.marks == (".", ",") else ",;\t"))
    if form == "pdf":
        texts = [list(map(str, row)) for row in rows]
        style = {"ruled": draw.choice([False, True, "rows"]), "rows_a_page": draw.choice([None, 9])}
        return as_pdf(texts, titles=titles, notes=["Source: the ministry"], **style)
    return form(whole)


def read_with_unknown_totals_named(path):
    """Arithmetic alone makes no total, so the user is asked about the groups that have made-up names."""
    try:
        return read_books({"book": path})
    except InputError as error:
        if "is as much as" not in str(error):
            raise
    return read_books({"book": path}, {"book": [BookSettings(totals=[*GROUPS, "Ruritania"])]})


@pytest.mark.parametrize("batch", range(6))
def test_a_known_table_comes_back_or_is_refused(tmp_path, monkeypatch, batch):
    monkeypatch.setenv("CATCHBOOK_CACHE", str(tmp_path / "cache"))
    refused = []
    for seed in range(50 * batch, 50 * batch + 50):
        known = Known(random.Random(seed))
        titles, rows = known.draw.choice([across, down, with_values, by_region, long])(known)
        (tmp_path / "book").write_bytes(saved(known, titles, rows))
        try:
            book_set = read_with_unknown_totals_named(tmp_path / "book")
        except InputError as error:
            refused.append((seed, str(error)))
            continue
        expected = {name: pytest.approx(by_year, rel=1e-9) for name, by_year in known.catches().items()}
        assert yearly_catches(book_set) == expected, (seed, titles, rows)
        assert not [
            remark
            for stock in book_set.stocks.values()
            for remark in stock.remarks
            if remark.weight == "doubt"
        ], seed
    assert len(refused) <= 8 and all("decimal mark" in text for _, text in refused), refused
