"""Length books in the forms that offices type. Each expected row is worked out by hand."""

from collections import Counter
from random import Random

import pandas as pd
import pytest
import yaml
from helpers import SHARED, needs_shared, yearly_catches

import catchbook
from catchbook._books.account.all_books import account_of_books
from catchbook._books.account.one_stock import StockAccounts
from catchbook._books.book_set import read_books
from catchbook._books.contents import description_of, list_of_tables
from catchbook._books.reading import BookFile
from catchbook._inputs.tables import lengths_in
from catchbook._problems import InputError
from catchbook._report.book import book_page
from catchbook._settings.book import BookSettings
from catchbook._settings.fields import listed

CATCH = "Year,Catch (t)|2019,100|2020,120"
BY_GEAR = "Species,Gear,Year,Catch (t)|Cod,Trawl,2019,10|Cod,Gill net,2019,5|Hake,Trawl,2019,7"


def rows_of(book_set, *keys, stock="stock"):
    keys = keys or ("year", "length", "count")
    return [tuple(row[key] for key in keys) for row in book_set.stocks[stock].lengths()]


# In 2019 two fish of 20 cm and one of 25; in 2020 one of 25 and three of 30.
SAMPLE = [(2019, 20, 2), (2019, 25, 1), (2020, 25, 1), (2020, 30, 3)]
FISH = "2019,20|2019,25|2019,20|2020,30|2020,25|2020,30|2020,30"
CLASSES = "2019,20,2|2019,25,1|2020,25,1|2020,30,3"
FORMS = [
    *(
        f"Year,{header}|{FISH}"
        for header in ("Length (cm)", "FL", "Fork length", "length_cm", "Total length", "ML")
    ),
    *(
        f"Year,Length,{header}|{CLASSES}"
        for header in ("Number", "Frequency", "n", "Count", "%", "No. of fish")
    ),
    f"Year,Size class,Catch (numbers)|{CLASSES}",
    f"Año,Talla (cm),Frecuencia|{CLASSES}",
    f"Length samples from the landings, by year||Year,Length class,Proportion|{CLASSES}||Source: port office",
    "Année;Longueur;Effectif|2019;20,0;2|2019;25,0;1|2020;25,0;1|2020;30,0;3",
    "year,TL_mm,n|2019,200,2|2019,250,1|2020,250,1|2020,300,3",
    "Year,Length,Number|,(mm),|2019,200,2|,250,1|2020,250,1|,300,3",
    "Year,Length,Unit,Number|2019,200,mm,2|2019,250,mm,1|2020,25,cm,1|2020,30,cm,3",
    "Year,Length,Number|2019,20-24,2|2019,25-29,1|Total,,3|2020,25-29,1|2020,30-34,3|Total,,4",
    "Year,Mid length,Number|2019,22.5,2|2019,27.5,1|2020,27.5,1|2020,32.5,3",
    "No.,Year,Length (cm),Weight (kg)|1,2019,20,0.1|2,2019,25,0.2|3,2019,20,0.1|4,2020,30,0.3|5,2020,25,0.2"
    "|6,2020,30,0.3|7,2020,30,0.3|8,2020,,0.3",
    "Fish id,Year,FL (cm)|" + "|".join(f"F{at},{fish}" for at, fish in enumerate(FISH.split("|"))),
    "Year,Length (cm),Weight (kg)|" + FISH.replace("|", "E+00,0.2|") + ",0.3",
    "Length (cm),Total|2019|20-24,2|25-29,1|2020|25-29,1|30-34,3",
    "Length (cm),2019,,2020,|,n,%,n,%|20,2,67,,|25,1,33,1,25|30,,,3,75",
    f"Port sampling, length frequency, all boats|Year,Length (cm),n|{CLASSES}",
    "Year,Length from,Length to,n|2019,20,25,2|2019,25,30,1|2020,25,30,1|2020,30,35,3",
    "Year,Length (cm),Landed weight (kg)|" + FISH.replace("|", ",900|") + ",900",
    "Year,Length,Number,Weight (g)|2019,20,2,170|2019,25,1,160|2020,25,1,150|2020,30,3,800",
    "Length (cm),2019,2020,Total|20,2,,2|25,1,1,2|30,,3,3|Total,3,4,7|Mean,21.7,28.8,",
    "Length composition of the catch|Size class,2019,2020|20–24.9,2,|25–29.9,1,1|30+,,3",
    "Year,20-<25,25-<30,30-<35,Total|2019,2,1,,3|2020,,1,3,4",
    "Length (cm),20,25,30|2019,2,1,|2020,,1,3",
    "Length frequencies|,2019,2020|20-24,2,|25-29,1,1|30-34,,3",
    "year,20,25,30|2019,2,1,|2020,,1,3",
    "Year,L20,L25,L30|2019,2,1,|2020,,1,3",
    "Year,Length class (mm),,|,200,250,300|2019,2,1,|2020,,1,3",
    "Lengths in 2019|Length,Number|20,2|25,1||Lengths in 2020|Length,Number|25,1|30,3",
    {"2019": [["Length (cm)"], [20], [25], [20]], "2020": [["Length (cm)"], [30], [25], [30], [30]]},
]


@pytest.mark.parametrize("book", FORMS)
def test_one_sample_in_many_forms_and_by_its_printed_description(read, tmp_path, book):
    book_set = read(catch=CATCH, lengths=book)
    assert rows_of(book_set) == SAMPLE
    assert [row["catch"] for row in book_set.stocks["stock"].fishing()] == [100, 120]
    assert rows_of(as_described(tmp_path / "lengths")) == SAMPLE


def as_described(path):
    (entries,) = yaml.safe_load(description_of(BookFile(path.name, path), BookSettings())).values()
    described = {path.name: [BookSettings(**entry) for entry in listed(entries)]}
    return read_books({path.name: path}, described, needs_catch=False)


def test_a_workbook_with_both_and_its_pages(read, tmp_path):
    lengths = [
        ["Length (cm)", 2019, 2020, "Note"],
        [20, 2, "", "gutted"],
        [25, 1, 1],
        [30, "", 3],
        ["Total", 3, 4],
    ]
    book_set = read({"Catch": [["Year", "Catch (t)"], [2019, 100], [2020, 120]], "Sizes": lengths})
    for reading in (book_set, as_described(tmp_path / "book")):
        assert rows_of(reading) == SAMPLE and yearly_catches(reading) == {"stock": {2019: 100, 2020: 120}}
    account = account_of_books(book_set)
    assert [account["counts"][role] for role in ("used", "agreeing", "unaccounted")] == [6, 2, 0]
    page = book_page(account)
    assert 'title="fish of 30 cm: 2020">3<' in page and "1 cell: the lengths do not need it" in page
    page = book_page(StockAccounts(book_set).of(book_set.stocks["stock"]), "stock")
    assert "lengths from 20 to 30 cm. 4 figures are used" in page
    assert "lengths from 20 to 30 cm" in list_of_tables(BookFile("book", tmp_path / "book"), BookSettings())


@pytest.mark.parametrize(
    ("classes", "edges"),
    [
        ("20-24 25-29", [(20, 5), (25, 5)]),
        ("20-25 25-30", [(20, 5), (25, 5)]),
        ("10-11 11-12 12-13", [(10, 1), (11, 1), (12, 1)]),
        ("20-25 30-35", [(20, 5), (30, 5)]),
        ("21-25 31-35", [(21, 5), (31, 5)]),
        ("10-10.4 10.5-10.9", [(10, 0.5), (10.5, 0.5)]),
        ("<10 10-14 15-19 20+", [(5, 5), (10, 5), (15, 5), (20, 5)]),
        ("≤50 51-55 56-60 >60", [(46, 5), (51, 5), (56, 5), (61, 5)]),
        ("20 22 24+", [(20, None), (22, None), (24, None)]),
    ],
)
def test_the_edges_of_classes(read, classes, edges):
    book = "Year,Length (cm),n|" + "|".join(f"2019,{length_class},3" for length_class in classes.split())
    assert rows_of(read(catch=CATCH, lengths=book), "length", "width") == edges


def test_a_row_has_its_labels_and_its_first_cell(read):
    book = (
        "Date,Species,Gear,Port,Sex,FL (mm)|14/03/2019,cod,TRAWL,Bay,F,305|15/03/2019,cod,trawl,Bay,F,305"
        "|02/04/2019,cod,Gill-net,Bay,,410"
    )
    book_set = read(catch=BY_GEAR, lengths=book)
    keys = ("year", "month", "gear", "region", "sex", "length", "width", "count", "sample_size", "place")
    assert rows_of(book_set, *keys, stock="Cod") == [
        (2019, 3, "Trawl", "Bay", "F", 30.5, None, 2, None, "lengths, row 2, cell F2"),
        (2019, 4, "Gill net", "Bay", "", 41, None, 1, None, "lengths, row 4, cell F4"),
    ]
    assert book_set.stocks["Hake"].lengths() == []


@pytest.mark.parametrize(
    ("book", "key", "labels"),
    [
        ("Year,Length,Males,Females,Total|2019,20,1,0,1|2019,25,3,4,7", "sex", ("Males", "Females")),
        ("Length,2019,|,M,F|20,1,0|25,3,4", "sex", ("M", "F")),
        ("Year,Length,Trawl,Jig|2019,20-24,1,0|2019,25-29,3,4", "gear", ("Trawl", "Jig")),
        ("Length (cm),2019|Trawl|20,1|25,3|Seine|20,0|25,4", "gear", ("Trawl", "Seine")),
        ("Lengths, 2019|Length,Jan,Feb|20,1,0|25,3,4", "month", (1, 2)),
        (
            "Lengths|Year,Gear,20-24,25-29|2019,Trawl,1,3|,Seine,0,4|,All gears,1,7",
            "gear",
            ("Trawl", "Seine"),
        ),
        (
            {name: [["Length", 2019], [20, a], [25, b]] for name, a, b in [("Trawl", 1, 3), ("Seine", 0, 4)]},
            "gear",
            ("Trawl", "Seine"),
        ),
    ],
)
def test_labels_as_headers_and_sheets(read, book, key, labels):
    one, other = labels
    expected = {(one, 20, 1), (one, 25, 3), (other, 20, 0), (other, 25, 4)}
    assert set(rows_of(read(catch=CATCH, lengths=book), key, "length", "count")) == expected


@pytest.mark.parametrize(
    "book",
    [
        "Year,Length,%,Sample size|2019,20,25,80|2019,25,75,80",
        "Year,Length,%,n|2019,20,25%,80|2019,25,75%,",
        "Year,n,20 cm,25 cm|2019,80,25,75",
        "Length (cm),2019|20,25|25,75|Total,100|Fish measured (n),80",
        "Length frequency (%)|Year,20-24,25-29,Total|2019,25,75,80",
    ],
)
def test_shares_with_a_sample_size(read, book):
    assert rows_of(read(catch=CATCH, lengths=book), "count", "sample_size") == [(25, 80), (75, 80)]


def test_the_shares_of_trips_are_weighted_by_their_fish(read):
    book = "Year,Trip,Length,%,Sample size|2019,a,20,50,10|2019,a,25,50,10|2019,b,25,100,90"
    assert rows_of(read(catch=CATCH, lengths=book), "count", "sample_size") == [(5, 100), (95, 100)]


def test_a_sample_of_all_gears_with_no_parts_is_the_sample(read):
    book = "Year,Gear,Length,n|2019,All,20,2|2019,All,25,1|2020,Trawl,25,4|2020,All,25,4"
    assert rows_of(read(catch=CATCH, lengths=book), "gear", "count") == [("", 2), ("", 1), ("Trawl", 4)]


@pytest.mark.parametrize(
    "book",
    [
        "Year,Vessel,Length,Catch (t)|2019,Ann,12,4|2019,Bea,18,6",
        "Year,Vessel,Length,Weight (kg)|2019,Ann,120,4000|2019,Bea,180,6000",
        "Year,Length (m),Weight (t)|2019,12,10",
        "Year,Mesh size (mm),Net length,Landings (t)|2019,80,500,10",
        "Year,Size,Weight (kg)|2019,1,4000|2020,2,6000",
        "Year,Size class,Number,Weight (kg)|2019,30-39,9000,4000|2020,40-49,6000,6000",
        "Year,Length class (cm),Landings (t)|2019,30-39,4|2020,40-49,6",
        "Landings (t)|Size class,2019,2020|30-39,4,|40-49,6,",
        "Year,Catch (t),Mean length (cm)|2019,10,33",
    ],
)
def test_a_catch_book_is_still_catch(read, book):
    stocks = read(book).stocks.values()
    assert sum(row["catch"] or 0 for stock in stocks for row in stock.fishing()) == 10
    assert not any(stock.lengths() for stock in stocks)


@pytest.mark.parametrize(
    "book",
    [
        "Year,Length (cm),n|2018,31.2,80|2019,30.4,95|2020,33.1,70",
        "Fishing boats by length|Year,Length class,Number|2019,6-12,40|2019,12-18,9",
        "Numbers at age|Year,2,4,6|2019,5,3,1",
        "Year,1,2,3,4|2019,5,3,1,1",
    ],
)
def test_means_fleets_and_ages_are_no_lengths(read, book):
    try:
        assert not any(stock.lengths() for stock in read(catch=CATCH, other=book).stocks.values())
    except InputError as error:
        assert "lengths" not in str(error)


@pytest.mark.parametrize(
    ("book", "message"),
    [
        ("Year,Length,n|2019,20,-2|2019,25,1", "row 2, cell C2: the count is -2, and cannot be negative"),
        ("Year,Length,n|2019,20,2|2019,25,few", "row 3, cell C3: 'few' is no number. Correct it"),
        ("Year,Length,n|2019,20,2|2019,big,1|2019,25,1", "cell B3: 'big' is no length or class"),
        ("Year,Length,n|2019,20,2|2019,,1", "cell B3: these fish have no length"),
        ("Year,Length (cm)|2019,20|2019,0|2019,9999", "cell B3: no fish is 0 long.*1 more like it"),
        ("Year,Length,n|2019,20,2|2019,25,1|19,25,1", "cell A4: '19' is no year"),
        ("Year,Month,Length (cm)|2019,13,20", "cell B2: '13' is no month"),
        ("Length,n|20,2|25,1", "have no year. Add a column `year`"),
        ("Year,FL,TL|2019,20,22|2019,25,28", "each of FL, TL may be the length.*`columns: {length: FL}`"),
        ("Year,Length,Lkm|2019,20-24,2|2019,25-29,7", "no word shows that Lkm counts their fish"),
        ("Year;Length;n|2019;20;1,200|2019;25;7", "cell C2: the ',' in '1,200' may be a decimal mark"),
        (
            "Length,2019|20,2|25,7|Total,19",
            "cell B4: the total is 19, but its fish add up to 9.*`ignore: Total`",
        ),
        ("Year,Length,%,Sample size|2019,20,25,80|2019,25,75,90", "one sample has two sizes: 80 and 90"),
        ("Landings|Length (cm),2019,2020|20,2,1|25,7,3", "count fish, set `measure: lengths`"),
        ("Length (cm),2019|Gorba|20,2|Velmu|20,7", "cell A2: 'Gorba' stands alone .* Set `headings`"),
        ("Species,Year,Length (cm)|Ling,2019,20", "'Ling' has lengths but no catch in any book"),
    ],
)
def test_a_stop_gives_the_place_and_the_cure(read, book, message):
    with pytest.raises(InputError, match=f"^lengths.*{message}"):
        read(catch=CATCH, lengths=book)


def test_lengths_with_no_unit_are_cm_unless_the_description_says(read):
    book = "Year,Length|2019,200|2019,250"
    book_set = read(catch=CATCH, lengths=book)
    assert rows_of(book_set, "length") == [(200,), (250,)]
    assert "no unit of length" in [remark.kind for remark in book_set.stocks["stock"].remarks]
    book_set = read(catch=CATCH, lengths=book, described={"unit": "mm"})
    assert rows_of(book_set, "length") == [(20,), (25,)] and not book_set.all_remarks()


def test_a_description_reads_any_language(read):
    described = {"columns": {"year": "Aasta", "length": "Pikkus", "count": "Arv"}, "unit": "cm"}
    assert rows_of(read(catch=CATCH, lengths=f"Aasta,Pikkus,Arv|{CLASSES}", described=described)) == SAMPLE


def test_lengths_are_never_given_to_several_stocks_and_never_vanish(read):
    with pytest.raises(InputError, match="which stock are these lengths of"):
        read(catch=BY_GEAR, lengths=f"Year,Length|{FISH}")
    with pytest.raises(InputError, match="it has lengths but no catch in any book"):
        read(f"Year,Length|{FISH}")
    book = "Species,Year,Length (cm)|Cod,2019,20|{},2019,30"
    with pytest.raises(InputError, match="'Hakes' has lengths but no catch.*'Hake'.*`aliases`"):
        read(catch=BY_GEAR, lengths=book.format("Hakes"))
    joined = read(catch=BY_GEAR, lengths=book.format("Hakes"), aliases={"Hakes": "Hake"})
    assert rows_of(joined, stock="Hake") == [(2019, 30, 1)]
    assert (
        "the lengths of Ling are not used"
        in read(catch=BY_GEAR, lengths=book.format("Ling")).all_remarks()[0]
    )


def test_a_later_edition_replaces_a_year_and_a_copy_counts_once(read):
    old, new = "Year,Length,n|2019,20,9|2019,25,9", f"Year,Length,n|{CLASSES}"
    assert rows_of(read(catch=CATCH, old=old, new=new)) == SAMPLE
    assert rows_of(read(catch=CATCH, one=new, copy=new)) == SAMPLE
    other = new.replace("2019,20,2", "2019,20,7")
    with pytest.raises(InputError, match="the lengths of 2019 are given twice, and differ"):
        read(catch=CATCH, one=new, other=other)
    assert rows_of(read(catch=CATCH, one=new, other=other, editions={"one": 2, "other": 1})) == SAMPLE
    months = {name: f"Year,Month,Length (cm)|2019,{name},20" for name in ("May", "June")}
    assert rows_of(read(catch=CATCH, **months), "month", "count") == [(5, 1), (6, 1)]


def typed(sample, draw):
    """`sample` has counts by year, gear and lower edge, in classes of 5 cm."""
    unit, times = draw.choice([("cm", 1), ("mm", 10)])
    header = draw.choice(["Length ({})", "TL_{}", "Talla ({})", "Fork length, {}"]).format(unit)
    form = draw.choice(["{0}", "{0}-{1}", "{0}–{2}", "{0}-<{2}"])
    lows, keys = sorted({key[2] for key in sample}), sorted({key[:2] for key in sample})
    names = {low: form.format(low * times, (low + 5) * times - 1, (low + 5) * times) for low in lows}
    layout = draw.choice(["fish", "classes", "classes across", "years across"])
    if layout == "classes across":
        rows = [[*key, *(sample[*key, low] for low in lows)] for key in keys]
        table = [
            [header],
            ["Year", "Gear", *names.values(), "Total"],
            *([*row, sum(row[2:])] for row in rows),
        ]
    elif layout == "years across":
        years, gears = (sorted(set(labels)) for labels in zip(*keys, strict=True))
        rows = [
            [gear, names[low], *(sample[year, gear, low] for year in years)] for gear in gears for low in lows
        ]
        table = [["Gear", header, *years], *rows]
    else:
        counted = sample.items() if layout == "classes" else ((fish, 1) for fish in sample.elements())
        rows = [[year, gear, names[low], count] for (year, gear, low), count in counted]
        columns = draw.sample(range(count := 4 if layout == "classes" else 3), count)
        table = [[row[column] for column in columns] for row in (["Year", "Gear", header, "Number"], *rows)]
    table = [["Port sampling"], []] * draw.randint(0, 1) + table
    separator = draw.choice([";", "\t", ""])
    return "|".join(separator.join(map(str, row)) for row in table) if separator else {"Sheet1": table}


@pytest.mark.parametrize("seed", range(40))
def test_a_sample_in_a_random_layout_gives_the_same_lengths(read, seed):
    draw = Random(seed)
    fish = [
        (draw.randint(2017, 2020), draw.choice(["Trawl", "Seine"]), 5 * draw.randint(2, 9)) for _ in range(60)
    ]
    rows = rows_of(read(catch=CATCH, lengths=typed(Counter(fish), draw)), "year", "gear", "length", "count")
    assert {row[:3]: row[3] for row in rows if row[3]} == Counter(fish)


@needs_shared
def test_the_real_stocks_lengths_join_their_catches(tmp_path):
    folder = SHARED / "lengths"
    pd.read_csv(folder / "series.csv")[["stock", "year", "catch"]].to_csv(tmp_path / "catch", index=False)
    book_set = read_books({"catch": tmp_path / "catch", "lengths": folder / "lengths.csv"})
    for name, of_stock in pd.read_csv(folder / "lengths.csv").groupby("stock"):
        columns = of_stock[["year", "length_cm", "width_cm", "proportion", "sample_size"]].to_numpy().tolist()
        read_rows = rows_of(book_set, "year", "length", "width", "count", "sample_size", stock=name)
        assert sorted(read_rows) == sorted(map(tuple, columns))


def test_what_read_returns_is_a_table_of_lengths(tmp_path):
    (path := tmp_path / "lengths.csv").write_text(
        "Species,Year,Sex,Length (mm),n\nRed cod,2019,F,200-249,2\n"
        "Red cod,2019,,250-299,1\nHake,2019,M,300-349,4\n"
    )
    rows = lengths_in(catchbook.read(path), "Red cod", "fit()")
    assert [(row["sex"], row["length"], row["width"], row["count"]) for row in rows] == [
        ("", 25, 5, 1),
        ("F", 20, 5, 2),
    ]


def test_a_table_without_counts_has_a_row_a_fish():
    table = pd.DataFrame({"year": [2019] * 4, "length": [20, 20, 31.5, None], "weight": 1})
    same = dict.fromkeys(("month", "width", "sample_size")) | dict.fromkeys(("gear", "region", "sex"), "")
    assert lengths_in(table, "Cod", "fit()") == [
        same | {"year": 2019, "length": 20, "count": 2, "place": "`lengths`, row 0"},
        same | {"year": 2019, "length": 31.5, "count": 1, "place": "`lengths`, row 2"},
    ]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"count": [1, -1]}, "row 1: `count` is '-1'"),
        ({"count": [1, None]}, "row 1: `count` is empty"),
        ({"length": [20, "big"]}, "row 1: `length` is 'big'"),
        ({"year": [2019, 2019.5]}, "row 1: `year` is '2019.5'"),
        ({"proportion": [0.2, 0.8]}, "has `proportion` and no `count`"),
        ({"stock": ["Hake", "Ling"]}, "has no rows of 'Cod', but of Hake, Ling"),
    ],
)
def test_a_bad_table_of_lengths_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        lengths_in(pd.DataFrame({"year": 2019, "length": [20, 25]} | columns), "Cod", "fit()")


# Classes at uneven steps, as where those with no fish are left out.
SPARSE = "2019,19,1|2019,21,1|2019,22,7|2019,26,4|2019,35,2"


@pytest.mark.parametrize(
    "header", ["# fish", "# of fish", "#", "Fish", "Fish No", "Fish measured", "NumberAtLength", "Cantidad"]
)
def test_more_headers_of_counts(read, tmp_path, header):
    book_set = read(catch=CATCH, lengths=f"Year,Length (cm),{header}|{SPARSE}")
    for reading in (book_set, as_described(tmp_path / "lengths")):
        assert rows_of(reading, "count") == [(1,), (1,), (7,), (4,), (2,)]


@pytest.mark.parametrize("header", ["Lkm", "Fish seen"])
def test_an_unexplained_column_beside_what_may_be_classes_stops_with_both_cures(read, header):
    book = f"Year,Length (cm),{header}|{SPARSE}"
    with pytest.raises(InputError, match=f"`columns: {{count: {header}}}` or `ignore: {header}`"):
        read(catch=CATCH, lengths=book)
    for cure, fish in (({"columns": {"count": header}}, 15), ({"ignore": header}, 5)):
        assert (
            sum(count for (count,) in rows_of(read(catch=CATCH, lengths=book, described=cure), "count"))
            == fish
        )


@pytest.mark.parametrize(
    "book",
    [
        *(f"Year,Length (cm),{header}|{SPARSE}" for header in ("Age", "Weight", "Weight (g)", "Fish ID")),
        "Year,Length (cm),Fish No|2019,31,1|2019,21,2|2019,22,3|2019,26,4|2019,35,5",
        *(
            f"Year,Length (cm),{header}|2019,21,9|2019,21,4|2019,22,7|2019,26,1|2019,35,3"
            for header in ("Fish", "Lkm")
        ),
    ],
)
def test_a_row_a_fish_reads_beside_other_figures(read, book):
    assert sum(count for (count,) in rows_of(read(catch=CATCH, lengths=book), "count")) == 5


@pytest.mark.parametrize(("header", "label"), [("Source", "Survey"), ("Gear", "Research trawl")])
def test_a_survey_is_not_pooled_with_the_catch(read, header, label):
    rows = [[2019, 30, 2, "Market"], [2019, 35, 1, "Market"], [2019, 15, 9, label]]
    book = {
        "Catch": [["Year", "Catch (t)"], [2019, 9], [2020, 8]],
        "Sizes": [["Year", "TL", "n", header], *rows],
    }
    with pytest.raises(InputError, match=f"'{label}' beside 'Market'.*`only: {{{header}: Market}}`"):
        read(book)
    for cure, classes in (({"only": {header: "Market"}}, 2), ({"ignore": header}, 3)):
        assert len(rows_of(read(book, described=cure))) == classes


@pytest.mark.parametrize(
    ("book", "unit"),
    [
        *((f"Year,Length ({unit}),n|2019,40,2|2019,50,1", unit) for unit in ("half cm", "0.5 cm", "½ cm")),
        ("Length (half cm)|Year,40,50|2019,2,1", "half cm"),
        ("Year,Length,Unit,n|2019,40,half cm,2|2019,25,cm,1", "half cm"),
    ],
)
def test_an_unknown_word_beside_the_unit_stops_until_it_has_a_size(read, book, unit):
    with pytest.raises(InputError, match=f"'{unit}' is no known unit") as stop:
        read(catch=CATCH, lengths=book)
    half, plain = map(yaml.safe_load, str(stop.value).split("`")[1:4:2])
    assert rows_of(read(catch=CATCH, lengths=book, described=half)) == SAMPLE[:2]
    assert (2019, 40, 2) in rows_of(read(catch=CATCH, lengths=book, described=plain))


@pytest.mark.parametrize("unit", ["in cm", "FL, cm", "cm TL", "nearest 0.5 cm", "5 cm classes", "cm, gutted"])
def test_words_that_leave_the_unit_as_it_is(read, unit):
    assert rows_of(read(catch=CATCH, lengths=f'Year,"Length ({unit})",n|{CLASSES}')) == SAMPLE


def test_the_cure_for_a_footer_works(read):
    book = "Length (cm),2019,2020|20,2,|25,1,1|30,,3|Total,3,4|No. of trips,12,12"
    for described in ({}, {"missing": "No. of trips"}):
        with pytest.raises(InputError, match="`ignore: No. of trips`"):
            read(catch=CATCH, lengths=book, described=described)
    assert rows_of(read(catch=CATCH, lengths=book, described={"ignore": "No. of trips"})) == SAMPLE
