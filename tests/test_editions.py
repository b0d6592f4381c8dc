"""Books that overlap. One overrides another only if it is surely the later."""

import re

import pytest
import yaml

from catchbook._problems import InputError

CORRECTED = "year,catch|2015,10|2016,12|2017,30"
BACKUP = "year,catch|2015,10|2016,22|2017,30"
COPIES = [
    "book 2024-03-01.csv",
    "book_20240301.csv",
    "book-backup-2025.csv",
    "2024-03-01 book.csv",
    "Copy of book.csv",
    "book (2).csv",
    "book_old.csv",
    "book.csv.bak",
]


def yearly(book_set, measure="catch"):
    return book_set.stocks["stock"].columns()["", ""][measure]


@pytest.mark.parametrize(
    ("name", "backup"),
    [
        *(("book.csv", copy) for copy in COPIES),
        ("book.csv", "book-2018.csv"),
        ("book.csv", "archive 2019.csv"),
        ("book-2018.csv", "book-2018_2019-01-05.csv"),
        ("book-2018.csv", "book-backup-2019.csv"),
    ],
)
def test_a_backup_stops_and_the_line_in_the_message_keeps_the_corrected_book(read, name, backup):
    books = {name: CORRECTED, backup: BACKUP}
    with pytest.raises(InputError, match="in 2016.*Which is the later") as stop:
        read(**books)
    line = yaml.safe_load(re.search("`(books: .*?)`", str(stop.value))[1])
    editions = {file: book["edition"] for file, book in line["books"].items()}
    assert yearly(read(editions=editions, **books)) == {2015: 10, 2016: 12, 2017: 30}


@pytest.mark.parametrize("backup", COPIES)
@pytest.mark.parametrize("corrected", ["year,catch|2015,10|2016,12", "year,catch|2015,10|2016,|2017,30"])
def test_a_backup_stops_where_the_correction_took_figures_out(read, corrected, backup):
    with pytest.raises(InputError, match="Which is the later"):
        read(**{"book.csv": corrected, backup: BACKUP})


def test_a_backup_that_agrees_does_not_let_a_later_backup_win(read):
    with pytest.raises(InputError, match="Which is the later"):
        read(**{"book.csv": CORRECTED, "book 2024-03-01.csv": CORRECTED, "book 2025-03-01.csv": BACKUP})


def test_a_backup_of_some_months_stops(read):
    months = "year,month,catch|2016,1,5|2016,2,{}|2017,1,5|2017,2,5"
    with pytest.raises(InputError, match="Which is the later"):
        read(**{"book.csv": months.format("7|2016,3,1"), "book_2024-03-01.csv": months.format(70)})


def test_an_edition_of_2_alone_does_not_lose_to_a_year(read):
    with pytest.raises(InputError, match="Which is the later"):
        read(a=CORRECTED, b=BACKUP, editions={"a": 2})


@pytest.mark.parametrize(
    ("books", "editions"),
    [
        ({"book-2023.csv": BACKUP, "book-2024.csv": CORRECTED}, {}),
        ({"book.csv": BACKUP, "book-2019.csv": f"{CORRECTED}|2018,5"}, {}),
        ({"book.csv": f"{CORRECTED}|2018,5", "book_2018-01-05.csv": BACKUP}, {}),
        ({"report.csv": BACKUP, "yearbook.csv": f"{CORRECTED}|2018,5"}, {}),
        ({"book.csv": CORRECTED, "book_2024-03-01.csv": CORRECTED}, {}),
        ({"a.csv": BACKUP, "b.csv": BACKUP.replace("22", "23"), "c.csv": f"{CORRECTED}|2018,5"}, {}),
        ({"book.csv": CORRECTED, "book_2024-03-01.csv": BACKUP}, {"book_2024-03-01.csv": 1}),
        ({"book.csv": CORRECTED, "book_2024-03-01.csv": BACKUP}, {"book.csv": 2025}),
    ],
)
def test_books_in_a_sure_order_do_not_stop(read, books, editions):
    assert yearly(read(editions=editions, **books))[2016] == 12


def test_a_later_books_months_replace_only_those_months_in_prices_too(read):
    head = "year,month,catch,price|"
    book_set = read(y2016=f"{head}2016,1,10,100|2016,2,99,999", y2017=f"{head}2016,2,10,200|2016,3,20,300")
    assert yearly(book_set) == {2016: 40}
    assert yearly(book_set, "price") == {2016: (10 * 100 + 10 * 200 + 20 * 300) / 40}


def test_a_later_books_quarter_adds_to_the_earlier_months(read):
    book_set = read(y2016="year,month,catch|2016,1,1|2016,2,2|2016,3,4", y2017="year,quarter,catch|2016,2,8")
    assert yearly(book_set) == {2016: 15}


def test_sparse_months_are_not_a_year_given_twice(read):
    book_set = read("year,month,catch|2017,July,7|2018,November,1|2018,December,2|2019,February,4")
    assert yearly(book_set) == {2017: 7, 2018: 3, 2019: 4}


def test_two_dates_for_one_year_among_yearly_dates_name_both_cells(read):
    with pytest.raises(InputError, match="B4.*2018 is given twice.*B3"):
        read("date,catch|2017-12-31,7|2018-06-30,1|2018-12-31,2|2019-12-31,4")


def test_a_name_with_no_figure_at_all_stops_nothing(read):
    assert list(
        read(a="stock,year,catch|Cod,2017,7", b="stock,year,effort|Cod,2017,3|Ling,2017,N/A").stocks
    ) == ["Cod"]
