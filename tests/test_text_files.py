"""Text files give the cells that were saved, in any usual encoding and with any separator."""

import pytest

from catchbook._books.formats.text_files import text_sheet
from catchbook._problems import InputError
from catchbook._settings.book import BookSettings
from catchbook._text import decode, separator_of


def rows_of(text):
    """A bar stands for the end of a line."""
    return text_sheet(text.replace("|", "\n").encode() + b"\n", "book.csv", BookSettings()).rows


def table(header, *names):
    return "\r\n".join([header, *(f"{year};{name};{year % 97}" for name in names for year in (2001, 2002))])


CODE_PAGES = [
    ("cp1252", "Año,Captura\n2001,5\n2002,7\n"),
    ("cp1252", table("Année;Espèce;Captures", "Morue salée", "Églefin", "Bar européen")),
    ("cp1252", "year;catch\n2001;1\xa0200\n2002;–\n"),
    ("cp1252", "Año;Jurel;Atún rojo\n" + "".join(f"{1990 + i};1\xa0{200 + i};5\n" for i in range(30))),
    ("cp874", table("ปี;ชนิดสัตว์น้ำ;ปริมาณ", "ปลาทู", "ปลากะตัก")),
    ("cp850", table("Année;Espèce;Captures", "Morue salée", "Églefin", "Bar européen")),
    ("cp1250", table("Rok;Gatunek;Połowy", "Śledź", "Dorsz", "Łosoś")),
    ("cp1251", table("Год;Вид;Улов", "Треска", "Минтай")),
    ("cp1253", table("Έτος;Είδος;Ποσότητα", "Γαύρος", "Σαρδέλα")),
    ("cp1254", table("Yıl;Tür;Av miktarı", "İstavrit", "Kılıç balığı")),
    ("cp1256", table("السنة;النوع;المصيد", "كنعد", "هامور")),
    ("gbk", table("年份;种类;产量", "带鱼", "小黄鱼")),
    ("cp950", table("年份;魚種;產量", "鯖魚", "秋刀魚")),
    ("cp932", table("年;魚種;漁獲量", "まいわし", "さば類")),
]


@pytest.mark.parametrize("page, text", CODE_PAGES, ids=[page for page, _ in CODE_PAGES])
def test_a_code_page_is_found_and_unicode_needs_no_guess(page, text):
    read, guessed = decode(text.encode(page), "book", None)
    assert read == text and guessed
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        assert decode(text.encode(encoding), "book", None) == (text, "")


@pytest.mark.parametrize("text", ["a,+AGE-,b", "~{<:Ky2;S{#,NpJ)l6HK!#~}", '<meta charset="koi8-r">é', "é"])
def test_valid_utf8_is_read_as_utf8(text):
    assert decode(text.encode(), "book", None) == (text, "")


def test_letters_far_down_a_file_tell_its_code_page():
    text = "2001;cod;5\n" * 50_000 + table("Год;Вид;Улов", "Треска", "Минтай")
    assert decode(text.encode("cp1251") + b"\x1a", "book", None) == (text, "cp1251")


def test_a_given_encoding_wins():
    assert decode("ปี,ปลา".encode("cp874"), "book", "cp874") == ("ปี,ปลา", "")


@pytest.mark.parametrize(
    "content, encoding, words",
    [
        ("année".encode("cp1252"), "utf-8", "set its `encoding`"),
        ("year,catch\n2001,5".encode("utf-16")[:-1], None, "truncated"),
        (b"\xef\xbb\xbfann\xe9e,catch", None, "not utf-8 text"),
        ("année,espèce\n2001,salé".encode()[:-1], None, "truncated"),
        (bytes(range(256)), None, "not text"),
    ],
)
def test_bytes_that_are_not_such_text_are_refused(content, encoding, words):
    with pytest.raises(InputError, match=words):
        decode(content, "book", encoding)


@pytest.mark.parametrize(
    "text, separator",
    [
        ("Landings, 2020|year;catch, t|2001;1,5|2002;2,5|Source: FAO, Rome", ";"),
        ("2001;1,5|2002;2,5", ";"),
        ("freq,species,unit,geo\\TIME_PERIOD\t2020 |A,COD,TLW,NO\t12 |A,COD,TLW,IS\t: ", "\t"),
        ("year,gears,catch|2001,OTB;PTB,5|2002,OTB;PTB,6|2003,OTB;PTB,7", ","),
        ('year,note|2001,"a;b\nc;d"|2002,"e;f"', ","),
        ("species;2001;2002|cod;1;2" + "|Revised, see the notes" * 9 + "|Unit:" * 30, ";"),
        ("year, catch|2001, 5|2002, 6", ","),
        ("sep=;|a,b,c;d", ";"),
        ("Year   Catch   Effort|2001   1,200   30|2002   1,300   40", " "),
        ("year catch|2001 1,5|2002 1,7", " "),
        ("Landings, t|year catch|2001 15|2002 17|Source: FAO, Rome", " "),
        ("catch|12|13", " "),
    ],
)
def test_the_separator_is_found(text, separator):
    assert separator_of(text.replace("|", "\n")) == separator


@pytest.mark.parametrize(
    "text, number",
    [
        ("year,catch|2003,1,200|2004,1,300", 2),
        ("year,catch|2003,12,5|2004,13,5", 2),
        ("year, catch|2003,1,200|2004,1,300", 2),
        ("year, catch|2003, 900|2004, 1,300", 3),
        ("vuosi,saalis|2003,1,200|2004,900", 2),
        ("species,catch|cod,1,200|hake,900", 2),
        ("Landings, by year, t|year,catch|2003,1,200|2004,1,300", 3),
        ("Landings, by name, t|species,2003|cod,900|hake,1,200", 4),
        ("Landings of cod|year catch|2003 1 200|2004 1 300", 3),
        ("species,2003,2004|cod,1,2|Flatfish, by name, from 1, 2, 3|sole,1,200,3", 4),
        ("year,cod,hake|2003,1,2|2004,1,2|2005,1,2||year,effort|2003,5|2004,1,200", 8),
        ("year,catch,source|2003,5,census|2004,1,200,census", 3),
        ("species;2001;2002|cod;1;2;3|hake;4;5;9", 2),
        ("year;catch;effort|2001;10;5;7|2002;11;6;8", 2),
    ],
)
def test_a_slipped_row_is_refused(text, number):
    with pytest.raises(InputError, match=f"row {number}: it has .* cells"):
        rows_of(text)


@pytest.mark.parametrize(
    "text",
    [
        "Landings, t|Table 3, areas 27, 34, 37|{}",
        "Landings, t|Areas, 27, 34|{}",
        "{}|Source: FAO, 2020, 2021, 2022",
        "{}||Note: areas 27, 34, 37, 41",
        "{}||Updated,2020,1,15",
        "Table,3,of,2020,4|{}",
        "{}" + "," * 9,
    ],
)
def test_a_title_or_a_note_may_be_wider_than_the_table(text):
    rows = [row[:2] for row in rows_of(text.format("year,catch|2003,5|2004,6"))]
    top = rows.index(["year", "catch"])
    assert rows[top + 1 : top + 3] == [["2003", "5"], ["2004", "6"]]


@pytest.mark.parametrize(
    "text, last",
    [
        ("species,year,catch|Demersal, north|cod,2003,5", "cod,2003,5"),
        ("Landings, t|species,1,2,3|cod,5,6,7", "cod,5,6,7"),
        ("Landings, t|species,2000,2005|cod,5,6", "cod,5,6"),
        ("species,2003,2004|cod,1,2|hake,3,4||Source: FAO, 2020, 2021, 2022|sole,5,6", "sole,5,6,"),
        ("year,catch,effort|,t|2003,5,6", "2003,5,6"),
        ("species 2003|cod 5|Source: FAO, 2020, 2021|Note: 1, 2 and 3|hake 6", "hake,6"),
        ("year catch effort|(t) (days)|2003 5 6", "2003,5,6"),
        ("year  catch   effort|      tonnes  days|2003  5       6|2004          7", "2004,,7"),
        ('species catch|"blue ling" 1\xa0200', "blue ling,1\xa0200"),
    ],
)
def test_a_narrow_line_does_not_make_the_next_one_slip(text, last):
    assert rows_of(text)[-1] == last.split(",")


@pytest.mark.parametrize(
    "text, header, first",
    [
        ('"year" "catch"|"1" 2003 10|"2" 2004 20', ",year,catch", "1,2003,10"),
        ('"year","catch"|"7",2003,10|"9",2004,20', ",year,catch", "7,2003,10"),
        ('"cod"\t"hake"|"2003"\t10\t3|"2004"\t20\t4', ",cod,hake", "2003,10,3"),
        ('"cod"|"2003"\t10|"2004"\t20', ",cod", "2003,10"),
        ("year\tcatch|1\t2003\t10|2\t2004\t20", ",year,catch", "1,2003,10"),
        ("2003;2004|cod;10;20|hake;3;4", ",2003,2004", "cod,10,20"),
        ("      2003  2004|cod     10    20|hake     3     4", ",2003,2004", "cod,10,20"),
    ],
)
def test_a_header_without_its_first_cell_stands_over_the_right_columns(text, header, first):
    assert rows_of(text)[:2] == [header.split(","), first.split(",")]


@pytest.mark.parametrize(
    "content, words",
    [
        (b"year,catch,effort\n2003,1,2\n2004,3,4\n2005,5", "row 4: the last row is cut short"),
        (b'year,note\n2003,5" mesh\n2004,"open\n2005,x\n', "row 3: a quote is never closed"),
        (b'year,note\n2003,a\n2004,"open', "row 3: a quote is never closed"),
        (b"year catch effort\n2003 1 2\n2004 3\n", "row 3.*Spaces do not show"),
    ],
)
def test_a_row_that_is_not_whole_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        text_sheet(content, "book.csv", BookSettings())


@pytest.mark.parametrize("stray, width", [("," * 16_000, 2), ("Notes" + ",word" * 16_000, 3)], ids=[0, 1])
def test_a_stray_wide_line_pads_no_other(stray, width):
    rows = rows_of(f"{stray}|year,catch|" + "2003,5|" * 2000 + stray)
    assert {len(row) for row in rows} == {width} and rows[2][:2] == ["2003", "5"]


def test_a_wide_table_above_many_notes_keeps_its_cells():
    names = [f"A rather long name of stock {i}" for i in range(6000)]
    rows = rows_of(";".join(["year", *names]) + "|2003" + ";5" * 6000 + "|A note" * 30)
    assert rows[:2] == [["year", *names], ["2003", *["5"] * 6000]]
