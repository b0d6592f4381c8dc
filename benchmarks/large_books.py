"""Time reading books with 1 and 10 times the rows, columns, sheets, tables and fish, with imports."""

import csv
import sys
import tempfile
from itertools import product
from pathlib import Path
from random import Random

import xlsxwriter
from measure import measured

YEARS = range(2000, 2025)
draw = Random(1)


def names(count):
    return [f"s{number}x" for number in range(count)]


def catches(count):
    return [draw.randint(500, 1500) for _ in range(count)]


def long_table(count):
    keys = product(names(count // 50), ("Trawl", "Seine"), YEARS)
    return [["Species", "Gear", "Year", "Catch (t)"], *([*key, *catches(1)] for key in keys)]


def wide_table(count):
    return [["Catch (tonnes)"], ["Year", *names(count)], *([year, *catches(count)] for year in YEARS)]


def small_table(name):
    rows = ([year, *catches(2)] for year in YEARS)
    return [[f"Catch of {name} (tonnes)"], ["Year", "Trawl", "Seine"], *rows, []]


def tables(count):
    return [row for name in names(count) for row in small_table(name)]


def eurostat(count):
    """Return rows in Eurostat's form: for each species, four countries and the EU, in four nested areas."""
    rows, countries, areas = [], ("DE", "DK", "ES", "FR"), ("27_4", "27_4_A", "27_4_B")
    cubes = {
        name: {key: catches(25) for key in product(areas[1:], countries)} for name in names(count // 20 - 1)
    }
    cubes["F00"] = {
        key: summed(cube[key] for cube in cubes.values()) for key in product(areas[1:], countries)
    }
    for (name, cube), area, geo in product(cubes.items(), ("27", *areas), (*countries, "EU27_2020")):
        parts = (
            line for key, line in cube.items() if key[0].startswith(area) and geo in (key[1], "EU27_2020")
        )
        flagged = (f"{tonnes} {draw.choice(['', '', '', 'e', 'p'])}" for tonnes in summed(parts))
        rows.append([f"A,{name},{area},TLW,{geo}", *flagged])
    return [["freq,species,fishreg,unit,geo\\TIME_PERIOD", *(f"{year} " for year in YEARS)], *rows]


def measured_fish(count):
    """Yield a row for each fish, measured to the mm. Each 100,000 fish make one stock."""
    yield ["Fish id", "Date", "Species", "Gear", "Port", "Sex", "Length (mm)", "Weight (g)"]
    choices = names(count // 100_000), ("Trawl", "Seine"), ("North", "Bay", "Cape"), "MF"
    for number in range(count):
        date = f"{draw.choice(YEARS)}-{draw.randint(1, 12):02}-{draw.randint(1, 28):02}"
        length = round(draw.lognormvariate(6, 0.25))
        yield [f"F{number}", date, *map(draw.choice, choices), length, round(1e-5 * length**3, 1)]


def summed(lines):
    return list(map(sum, zip(*lines, strict=True)))


def write(path, count):
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path) as book:
            for name in names(count):
                sheet = book.add_worksheet(name)
                for at, row in enumerate(small_table(name)):
                    sheet.write_row(at, 0, row)
        return
    makers = {"rows": long_table, "columns": wide_table, "tables": tables, "eurostat": eurostat}
    rows = (makers | {"fish": measured_fish})[path.stem](count)
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter="\t" if path.suffix == ".tsv" else ",").writerows(rows)


# By book: its smaller size, and how much of that makes one stock.
BOOKS = {
    "rows.csv": (20_000, 50),
    "columns.csv": (600, 1),
    "sheets.xlsx": (20, 1),
    "tables.csv": (20, 1),
    "eurostat.tsv": (2000, 20),
    "fish.csv": (100_000, 100_000),
}

if sys.argv[1:2] == ["write"]:
    write(Path(sys.argv[2]), int(sys.argv[3]))
elif sys.argv[1:2] == ["read"]:
    from catchbook._books.book_set import read_books

    path = Path(sys.argv[2])
    # Eurostat's line for all species, F00, is no stock.
    stocks = read_books({path.name: path}, needs_catch=False).stocks
    assert len(stocks) == int(sys.argv[3]) - (path.stem == "eurostat")
else:
    with tempfile.TemporaryDirectory() as folder:
        for (name, (size, a_stock)), times in product(BOOKS.items(), (1, 10)):
            measured(sys.executable, __file__, "write", path := Path(folder, name), count := size * times)
            cost = measured(sys.executable, __file__, "read", path, count // a_stock)
            print(f"{name}, {count:,}: {cost.cpu:.1f} CPU s, {cost.megabytes:,.0f} MB")
