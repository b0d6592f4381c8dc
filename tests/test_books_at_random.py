"""Random tables, written in random combinations of forms, come back whole or are refused with the cause."""

import csv
import io
import random
import re

import pytest
from readings import assert_accounted_for
from savings import as_ods, as_xls, as_xlsx

from catchbook._books.book_set import read_books
from catchbook._problems import InputError

LANGUAGES = [
    ("Year", "Species", "Catch", "Effort", "Total", "kg", "cp1252", ["Cod", "Blue ling", "Zander"]),
    (
        "Année",
        "Espèce",
        "Captures",
        "Effort de pêche",
        "Total",
        "kg",
        "cp1252",
        ["Églefin", "Lieu noir", "Bar"],
    ),
    (
        "Año",
        "Especie",
        "Desembarques",
        "Esfuerzo",
        "Total",
        "kilos",
        "cp1252",
        ["Jurel", "Atún rojo", "Pulpo"],
    ),
    ("السنة", "النوع", "المصيد", "الجهد", "المجموع", "كجم", "cp1256", ["كنعد", "شعري", "صافي"]),
    ("سال", "گونه", "صید", "تلاش", "جمع", "کیلوگرم", "utf-8", ["شیر", "حلوا سفید", "شوریده"]),
]


def as_random_text(rows, draw, code_page):
    encoding = draw.choice(["utf-8", "utf-8-sig", "utf-16", code_page])
    text = io.StringIO()
    # A comma between cells declares that the point is the decimal mark, so no such file groups with points.
    groups_with_points = any(re.search(r"\d\.\d{3}", str(cell)) for row in rows for cell in row)
    csv.writer(
        text,
        delimiter=draw.choice(";\t" if groups_with_points else ",;\t"),
        lineterminator=draw.choice(["\n", "\r\n"]),
    ).writerows(rows)
    fits = text.getvalue().encode(encoding, "replace").decode(encoding) == text.getvalue()
    return text.getvalue().encode(encoding if fits else "utf-8")


def random_book(draw):
    year, species, catch, effort, total, kg, code_page, names = draw.choice(LANGUAGES)
    year, species, catch, effort, total = map(
        draw.choice([str, str.upper, str.lower]), (year, species, catch, effort, total)
    )
    names, first = names[: draw.randint(2, 3)], draw.randint(1960, 2005)
    years = list(range(first, first + draw.randint(4, 12)))[:: draw.choice([1, -1])]
    places, in_kg = draw.choice([0, 1]), draw.random() < 0.3
    truth = {(n, y): round(draw.uniform(5, 90_000), places) for n in names for y in years}
    truth[draw.choice(list(truth))] = draw.choice([None, 0, 17])
    efforts = {y: draw.randint(50, 9000) for y in years}
    group, decimal = draw.choice([(None, None), ("", "."), (",", "."), (" ", ","), (".", ","), ("\xa0", ",")])
    digits = str.maketrans("0123456789", draw.choice(["0123456789"] * 3 + ["٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"]))
    spell = draw.choice(
        [int, str, lambda y: f"{y}/{(y + 1) % 100:02}", lambda y: y - 621, lambda y: f"{y}-12-31"]
    )

    def written(value, scale=1000 if in_kg else 1):
        if not value:
            return draw.choice(["", "...", "n/a"] if value is None else ["-", "0"])
        if group is None:
            return round(value * scale, 1)
        text = f"{value * scale:,.{places}f}".translate({ord(","): group, ord("."): decimal})
        return text.translate(digits) + "*" * (draw.random() < 0.05)

    def sum_of(y):
        return written(sum(truth[n, y] or 0 for n in names))

    unit, has_total, layout = (
        f" ({kg})" * in_kg,
        draw.random() < 0.5,
        draw.choice(["long", "wide", "across", "two rows"]),
    )
    if layout == "long":
        body = [[n, spell(y), written(truth[n, y]), written(efforts[y], 1)] for n in names for y in years]
        draw.shuffle(body)
        rows = [[species, year, catch + unit, effort], *body]
    elif layout == "two rows":
        rows = [
            ["", *(cell for n in names for cell in (n, ""))],
            [year, *[catch + unit, effort] * len(names)],
        ]
        rows += [
            [spell(y), *(c for n in names for c in (written(truth[n, y]), written(efforts[y], 1)))]
            for y in years
        ]
    else:
        rows = [[year if layout == "wide" else species, *names, *[total] * has_total, effort]]
        rows += [
            [
                spell(y),
                *(written(truth[n, y]) for n in names),
                *[sum_of(y)] * has_total,
                written(efforts[y], 1),
            ]
            for y in years
        ]
        rows = [[catch + unit], [], *(rows if layout == "wide" else map(list, zip(*rows, strict=True)))]
    rows = [["Table 7"], []] * (draw.random() < 0.3) + rows + [[], ["* provisional"]] * (draw.random() < 0.5)
    margin = [""] * draw.choice([0, 0, 2])
    return [margin + row for row in rows], code_page, truth, efforts


@pytest.mark.parametrize("batch", range(8))
def test_a_random_book_comes_back_or_is_refused_for_its_decimal_mark(tmp_path, batch):
    refused = 0
    for seed in range(60 * batch, 60 * batch + 60):
        draw = random.Random(seed)
        rows, code_page, truth, efforts = random_book(draw)
        as_workbook = draw.choice([None, None, None, as_xlsx, as_xls, as_ods])
        path = tmp_path / f"book{seed}"
        path.write_bytes(as_workbook(rows) if as_workbook else as_random_text(rows, draw, code_page))
        try:
            book_set = read_books({"book": path})
        except InputError as error:
            assert all("decimal mark" in problem for problem in error.problems[:400]), (seed, rows)
            refused += 1
            continue
        assert_accounted_for(book_set, seed)
        records = [(name, row) for name, stock in book_set.stocks.items() for row in stock.fishing()]
        assert {(name, row["year"]): row["catch"] for name, row in records} == pytest.approx(truth), (
            seed,
            rows,
        )
        assert all(row["effort"] == efforts[row["year"]] for _, row in records), (seed, rows)
        assert not any("add up" in remark.text for remark in book_set.remarks), (seed, rows)
    assert refused <= 9
