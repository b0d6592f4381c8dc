"""PDF bytes to sheets of cells. What is expected is what was put into the file."""

import io
import os
import random
import re
import subprocess
import sys

import pytest
from helpers import SHARED, needs_shared
from pdfs import Span, Table, as_pdf, blank_pdf, pdf_of, written_pdf
from PIL import Image

from catchbook._books.formats.pdf import document, drawing, reader
from catchbook._books.formats.pdf.reader import pdf_sheets
from catchbook._books.formats.sheet import PdfRow
from catchbook._books.language.numbers import is_figure
from catchbook._problems import InputError

ACROSS = [
    ["Species", "2018", "2019", "2020"],
    ["Cod", "34,050", "1,200", "987"],
    ["Blue whiting", "12", "", "45,100"],
    ["Hake", "-", "7,310", "8"],
    ["Total", "34,062", "8,510", "46,095"],
]
DOWN = [["Year", "Catch", "Boats"], *([str(2000 + n), f"{950 + 37 * n:,}", str(40 + n)] for n in range(12))]
PROSE = (
    "Landings rose in 2019 to 46,095 tonnes, from 34,062 in the year before, while the number of boats fell"
    " by 12 to 340. Most of the rise came from the north, where 3 new harbours were opened between 2015 and"
    " 2018, and prices there were 15 per cent above those of the south, as the table shows for each species."
)
LINE_STYLES = [False, True, "rows", "header"]


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHBOOK_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache/pdf"


def sheets(content, pages=()):
    return pdf_sheets(content if isinstance(content, bytes) else bytes(content.output()), "book.pdf", pages)


def cells(content):
    (sheet,) = sheets(content)
    return sheet.rows


def typed(rows, titles=(), notes=()):
    """The rows as they would be typed into a spreadsheet."""
    blanks = [""] * (len(rows[-1]) - 1)
    body = [[" ".join(cell.split()) for cell in row] for row in rows]
    return [[title, *blanks] for title in titles] + body + [[note, *blanks] for note in notes]


def placed(rows, rights, pdf=None):
    """A page whose labels start at the margin, and whose other cells end at `rights`."""
    pdf = pdf or blank_pdf()
    for number, (label, *others) in enumerate(rows):
        pdf.text(40, 100 + 14 * number, label)
        for right, cell in zip(rights, others, strict=True):
            pdf.text(right - pdf.get_string_width(cell), 100 + 14 * number, cell)
    return pdf


def refusal(content, pages=()):
    with pytest.raises(InputError) as caught:
        sheets(content, pages)
    (problem,) = caught.value.problems
    assert "book.pdf" in problem and "PDF" in problem
    return problem


# Columns


@pytest.mark.parametrize("ruled", LINE_STYLES)
@pytest.mark.parametrize("align", ["right", "left", "centre", "decimal"])
def test_a_table_reads_as_it_was_typed(ruled, align):
    around = {"titles": ["Table 1: Landings by species", "(tonnes)"], "notes": ["Source: the harbours"]}
    (sheet,) = sheets(as_pdf(ACROSS, ruled=ruled, align=align, shaded=not ruled, **around))
    assert sheet.rows == typed(ACROSS, **around)
    assert sheet.printed == [PdfRow(1, row) for row in range(1, 9)]
    assert (sheet.file, sheet.name, sheet.separator, sheet.indents) == ("book.pdf", "", "", {})


@pytest.mark.parametrize("style", [{"fake_bold": True}, {"turned": 90}, {"turned": 180}, {"turned": 270}])
def test_doubled_and_turned_text(style):
    assert cells(as_pdf(ACROSS, ruled=True, **style)) == ACROSS


def test_a_page_that_is_marked_as_rotated():
    content = as_pdf(ACROSS).replace(b"/Type /Page\n", b"/Rotate 90/Type/Page\n")
    assert b"/Rotate" in content and cells(content) == ACROSS


@pytest.mark.parametrize("font", ["Helvetica", "Times", "Courier"])
def test_thousands_spaces_stay_in_their_cell(font):
    rows = [["Espèce", "2019", "2020"], ["Thon", "34 050", "1 234 567,5"], ["Merlu", "11 236", "120 015,0"]]
    assert cells(as_pdf(rows, font=font, gap=8)) == rows


def test_close_figures_stay_apart():
    rows = [["Port", "A", "B", "C"], ["North", "111", "236", "150"], ["South", "120", "345", "678"]]
    assert cells(as_pdf(rows, gap=2.5)) == rows


def test_stray_blanks_part_no_figure():
    pdf = placed(ACROSS, [160, 220, 280])
    pdf.text(130, 114, "     ")
    assert cells(pdf) == ACROSS


def test_an_empty_column_keeps_its_header():
    rows = [
        ["Species", "2018", "2019", "2020"],
        ["Cod", "5", "", ""],
        ["Hake", "", "", "7"],
        ["Ling", "1", "", ""],
    ]
    assert cells(as_pdf(rows)) == rows


def test_centred_dashes_belong_to_their_column():
    pdf = placed(
        [["Species", "2018", "2019"], ["Cod", "5", "6"], ["Hake", "", "7"], ["Ling", "1", ""]], [160, 220]
    )
    pdf.text(140, 128, "-")
    pdf.text(200, 142, "-")
    assert cells(pdf)[2:] == [["Hake", "-", "7"], ["Ling", "1", "-"]]


@pytest.mark.parametrize("overflow", [-1.5, 0, 0.4, 9])
def test_a_label_that_runs_into_the_next_column(overflow):
    rows = [
        ["Thora", "Seer"],
        ["Shore seine varieties", "Small fishes"],
        ["Issa", "Shrimps"],
        ["Mora", "Sharks"],
    ]
    pdf = blank_pdf()
    second = 40 + pdf.get_string_width(rows[1][0]) - overflow
    for number, row in enumerate(rows):
        for x, cell in zip((40, second, 250), (*row, "120"), strict=True):
            pdf.text(x, 100 + 14 * number, cell)
    assert cells(pdf) == [[*row, "120"] for row in rows]


def test_a_figure_between_columns_is_kept_but_is_no_number():
    rows = [["Port", "2018", "2019"], *([name, "10,000", "20,000"] for name in "ABCD"), ["E", "", ""]]
    pdf = placed(rows, [160, 195])
    pdf.text(150, 170, "30,000")
    (cell,) = filter(None, cells(pdf)[-1][1:])
    assert "30,000" in cell and not is_figure(cell)


def test_dotted_leaders_are_dropped():
    rows = [["Species", "2018", "2019"], ["Cod ..........", "5", "..."], ["Hake . . . . . .", "6", "7"]]
    assert cells(as_pdf(rows))[1:] == [["Cod", "5", "..."], ["Hake", "6", "7"]]


# Headers and labels


@pytest.mark.parametrize("ruled", LINE_STYLES)
def test_a_heading_is_repeated_over_its_columns(ruled):
    lower = ["Year", "Coastal", "Offshore", "Deep sea", "Lakes", "Ponds", "Total fishing\nfleet"]
    body = [[str(year), *["1,200"] * 6] for year in (2018, 2019, 2020)]
    upper = ["", Span("Marine", 3), Span("Inland", 2), ""]
    rows = cells(as_pdf([upper, lower, *body], header_rows=2, ruled=ruled, align="centre", titles=["Boats"]))
    assert rows == typed([["", *["Marine"] * 3, *["Inland"] * 2, ""], lower, *body], ["Boats"])


def test_years_set_over_the_first_of_their_columns():
    rows = [["", "2019", "", "2020", ""], ["Species", *["Tonnes", "Value"] * 2], *[["Cod", *"1234"]] * 2]
    assert cells(as_pdf(rows, header_rows=2))[0] == ["", "2019", "2019", "2020", "2020"]


def test_the_header_of_the_labels_centred_between_two_rows():
    rows = [
        ["", "2019", "2020"],
        ["", "", ""],
        ["", "Tonnes", "Tonnes"],
        ["Cod", "1", "2"],
        ["Hake", "3", "4"],
    ]
    pdf = placed(rows, [160, 220])
    pdf.text(40, 114, "Species")
    pdf.text(40, 80, "Table 1: Landings")
    assert cells(pdf) == typed([rows[0], ["Species", "Tonnes", "Tonnes"], *rows[3:]], ["Table 1: Landings"])


def test_headers_that_run_up_the_page():
    pdf = placed([["Port", "", ""], ["North", "120", "340"], ["South", "560", "780"]], [160, 220])
    for x, text in ((150, "Skipjack"), (160, "tuna"), (215, "Sharks")):
        with pdf.rotation(90, x, 100):
            pdf.text(x, 100, text)
    assert cells(pdf)[0] == ["Port", "Skipjack tuna", "Sharks"]


@pytest.mark.parametrize("ruled", LINE_STYLES)
@pytest.mark.parametrize("valign", ["top", "middle", "bottom"])
def test_wrapped_labels_join_and_headings_do_not(ruled, valign):
    rows = [
        ["Species", "2019", "2020"],
        ["Demersal", "", ""],
        ["Atlantic\nCod", "1", "2"],
        ["Hake", "3", "4"],
        ["Ling", "3", "4"],
        ["Pelagic", "", ""],
        ["Herring", "5", "6"],
        ["Other marine\nfishes not\nidentified", "7", "8"],
    ]
    assert cells(as_pdf(rows, ruled=ruled, valign=valign)) == typed(rows)


def test_indented_labels_are_marked():
    rows = [["Species", "2020"], ["Fish", "9"], ["    Cod", "4"], ["    Hake", "5"], ["Crabs", "2"]]
    (sheet,) = sheets(as_pdf(rows))
    assert sheet.rows == typed(rows) and set(sheet.indents) == {(2, 0), (3, 0)}


def test_raised_marks_never_become_digits():
    rows = [
        ["Year", "Catch^1", "Area, km^2", "10^3"],
        ["1971^1", "120^2", "5", "6"],
        ["1972^b", "130^e", "7", "8"],
    ]
    assert cells(as_pdf(rows, titles=["Table 2. Landings, 1971 to 1972^a"])) == typed(
        [
            ["Year", "Catch", "Area, km²", "10³"],
            ["1971¹", "120²", "5", "6"],
            ["1972 (b)", "130 (e)", "7", "8"],
        ],
        ["Table 2. Landings, 1971 to 1972"],
    )


def test_a_wrapped_title_is_one_line():
    title = "Table 1: Landings of fish and\nshellfish"
    assert cells(as_pdf(DOWN, titles=[title])) == typed(DOWN, [title.replace("\n", " ")])


def test_figures_that_look_like_years_are_no_header():
    rows = [
        ["Species", "2018", "2019"],
        ["Cod", "1950", "2010"],
        ["Hake", "7", "8"],
        ["Ling", "1999", "2000"],
    ]
    assert cells(as_pdf(rows)) == rows
    rows = [["Year", "Catch"], ["2001", "1950"], ["2002", "2010"], ["2003", "1800"]]
    assert cells(as_pdf(rows)) == rows


# Tables and pages


@pytest.mark.parametrize("repeat", ["all", "continued", "header", "nothing"])
def test_a_table_over_several_pages_is_one_sheet(repeat):
    around = {"titles": ["Table 3: Catch and boats"], "notes": ["Source: logbooks"]}
    (sheet,) = sheets(as_pdf(DOWN, rows_a_page=11, repeat=repeat, running_head="Yearbook 2020", **around))
    assert sheet.rows == typed(DOWN, **around)
    assert sheet.printed[-2] == PdfRow(2, {"header": 2, "nothing": 1}.get(repeat, 3))


def test_later_years_are_another_sheet_with_the_same_title():
    later = [["Species", "2021", "2022", "2023"], *ACROSS[1:]]
    tables = sheets(pdf_of(Table(ACROSS, ["Table 1: Landings"]), Table(later, new_page=True)))
    assert [sheet.rows for sheet in tables] == [
        typed(rows, ["Table 1: Landings"]) for rows in (ACROSS, later)
    ]


@pytest.mark.parametrize("new_page", [False, True])
@pytest.mark.parametrize("titles", [("Table 1: Landings", "Table 2: Value"), ("Landings", "Value")])
@pytest.mark.parametrize("rows", [ACROSS, DOWN])
def test_another_title_is_another_sheet(rows, titles, new_page):
    tables = sheets(pdf_of(*(Table(rows, [title], new_page=new_page) for title in titles)))
    assert [sheet.rows for sheet in tables] == [typed(rows, [title]) for title in titles]


def test_prose_and_contents_are_no_tables():
    contents = Table([["Landings", "3"], ["Boats", "7"], ["Prices", "12"]], ["Contents"], header_rows=0)
    content = pdf_of(contents, PROSE, Table(ACROSS, ["Table 1: Landings"]), PROSE, Table(DOWN), PROSE)
    assert [sheet.rows for sheet in sheets(content)] == [typed(ACROSS, ["Table 1: Landings"]), DOWN]
    assert sheets(pdf_of(PROSE, PROSE)) == []


def test_rows_that_do_not_fit_the_page_before_are_remarked_on():
    other = Table([["2012", *"12345"], ["2013", *"67890"]], header_rows=0, new_page=True)
    first, _ = sheets(pdf_of(Table(DOWN), other))
    assert first.rows == DOWN and [remark.kind for remark in first.remarks] == ["rows not joined"]


def test_a_table_beside_a_column_of_prose():
    pdf = blank_pdf()
    pdf.set_xy(320, 90)
    pdf.multi_cell(235, 11, PROSE * 2, align="J")
    assert cells(placed(ACROSS, [160, 220, 270], pdf)) == ACROSS


def test_two_tables_side_by_side():
    pdf = placed([[*a, *b] for a, b in zip(DOWN, DOWN, strict=True)], [110, 160, 280, 330, 380])
    pdf.text(40, 84, "Table 1: North")
    pdf.text(258, 84, "Table 2: South")
    assert [sheet.rows for sheet in sheets(pdf)] == [
        typed(DOWN, [title]) for title in ("Table 1: North", "Table 2: South")
    ]


@pytest.mark.parametrize("ruled", LINE_STYLES)
def test_rows_without_figures_keep_their_place(ruled):
    closed = [[year, "closed", "closed"] for year in ("1999", "2003", "2013")]
    rows = [
        DOWN[0],
        closed[0],
        *DOWN[1:4],
        closed[1],
        ["2004", "", ""],
        *DOWN[6:],
        ["2012", "", ""],
        closed[2],
    ]
    assert cells(as_pdf(rows, ruled=ruled)) == rows


def test_text_strewn_at_random_breaks_nothing():
    texts = [
        "Cod",
        "Table 1",
        "2019",
        "2020",
        "-",
        "1 200",
        "34,050",
        "7",
        "of fish",
        "Source:",
        "(t)",
        "....",
        "a",
    ]
    for seed in range(100):
        chance, pdf = random.Random(seed), blank_pdf(0)
        for _ in range(2):
            pdf.add_page()
            for _ in range(chance.choice([3, 12, 60])):
                x, y = 40 + chance.randrange(8) * 35 + chance.choice([0, 0, 9]), 60 + chance.randrange(24) * 6
                pdf.set_font_size(chance.choice([9, 9, 9, 6]))
                with pdf.rotation(chance.choice([0] * 9 + [90]), x, y):
                    pdf.text(x, y, chance.choice(texts))
                if chance.random() < 0.2:
                    pdf.line(x, y + 2, *chance.choice([(x + 200, y + 2), (x, y + 50)]))
        for sheet in sheets(pdf):
            assert len(set(map(len, sheet.rows))) == 1 and len(sheet.printed) == len(sheet.rows)


def test_rows_after_a_wide_gap_are_of_the_same_table():
    pdf = placed([*DOWN[:7], *[["", "", ""]] * 6, *DOWN[7:]], [160, 220])
    (sheet,) = sheets(pdf)
    assert sheet.rows == DOWN and [place.row for place in sheet.printed] == list(range(1, 14))


def test_left_and_right_pages_have_other_running_heads():
    pdf = blank_pdf(0)
    for head, rows in (("Fisheries Yearbook", DOWN[:7]), ("Landings and fleets", [DOWN[0], *DOWN[7:]])):
        pdf.add_page()
        pdf.text(40, 55, head)
        placed(rows, [160, 220], pdf)
    pdf.page = 1
    pdf.text(40, 84, "Table 1: Catch")
    assert cells(pdf) == typed(DOWN, ["Table 1: Catch"])


def test_only_the_pages_asked_for():
    content = pdf_of(Table(ACROSS), Table(DOWN, new_page=True))
    (sheet,) = sheets(content, [2])
    assert sheet.rows == DOWN and sheet.pages == [2]
    assert "2 pages" in refusal(content, [3])


def random_table(seed):
    """A table's cells, and how to print them."""
    chance = random.Random(seed)
    width, height = chance.randint(1, 9), chance.randint(3, 25)
    thousands, decimals = chance.choice([",", " ", ""]), chance.choice([0, 0, 1, 2])
    gaps = chance.choice([0, 0.1, 0.5]) if width > 1 else 0

    def figure():
        if chance.random() < gaps:
            return chance.choice(["", "", "-", "na"])
        return f"{10 ** chance.uniform(0, 6.5):,.{decimals}f}".replace(",", thousands)

    names = ["Cod", "Blue whiting", "Sharks, rays and skates", "Other marine\nfishes", "Area 27", "Eel"]
    measures = ["Catch", "Effort (days)", "Value", "Number of\nboats", "CPUE", "Total"]
    if chance.random() < 0.5:
        rows = [["Species", *(str(2001 + n) for n in range(width))]]
        labels = [chance.choice(names) for _ in range(height)]
    else:
        rows = [["Year", *(chance.choice(measures) for _ in range(width))]]
        labels = [str(1990 + n) for n in range(height)]
    for label in labels:
        figures = [figure() for _ in range(width)]
        rows.append([label, *(figures if any(map(is_figure, figures)) else ["1", *figures[1:]])])
    return rows, {
        "titles": chance.choice([[], ["Table 4.5: Landings"], ["Landings by year", "(tonnes)"]]),
        "notes": chance.choice([[], ["Source: Statistics Unit"]]),
        "ruled": chance.choice(LINE_STYLES),
        "align": chance.choice(["right", "left", "centre", "decimal"]),
        "valign": chance.choice(["top", "middle", "bottom"]),
        "rows_a_page": chance.choice([None, 7, 12]),
        "repeat": chance.choice(["all", "continued", "header", "nothing"]),
        "shaded": chance.random() < 0.3,
        "gap": chance.choice([6, 14, 40]),
        "font": chance.choice(["Helvetica", "Times", "Courier"]),
    }


def test_random_tables_read_as_they_were_typed():
    for seed in range(80):
        rows, style = random_table(seed)
        assert cells(as_pdf(rows, **style)) == typed(rows, style["titles"], style["notes"]), (seed, style)


# What is seen


def shown(text, x, y=700):
    return f"BT /F 9 Tf {x} {y} Td ({text}) Tj ET "


# Its last cell, 8821, ends at x = 180, and its baseline is at y = 700.
WRITTEN = [["Year", "Catch"], ["2018", "7000"], ["2019", "8821"]]
OTHER_CELLS = shown("Year", 40, 728) + shown("Catch", 157, 728) + shown(2018, 40, 714) + shown(7000, 160, 714)
OTHER_CELLS += shown(2019, 40)
LAST, ZERO = shown(8821, 160), shown(0, 180.02)
PATCH = "q 1 g 158 697 40 12 re f Q "
UNSEEN = {
    "white": f"1 1 1 rg {ZERO}",
    "white as grey": f"1 g {ZERO}",
    "white as inks": f"0 0 0 0 k {ZERO}",
    "no tint of a spot colour": f"/Spot cs 0 scn {ZERO}",
    "white from a palette": f"/Palette cs 1 scn {ZERO}",
    "nearly white": f"0.98 g {ZERO}",
    "blue on blue": f"0.6 0.8 1 rg 180 697 20 12 re f {ZERO}",
    "black on black": f"180 697 20 12 re f {ZERO}",
    "white over a digit that shows": f"1 g {shown(0, 176)} 0 g",
    "not painted": f"3 Tr {ZERO}",
    "only a clip": f"7 Tr {ZERO}",
    "outlined in white": f"1 G 1 Tr {ZERO}",
    "transparent": f"/Clear gs {ZERO}",
    "clipped": f"0 0 180 842 re W n {ZERO}",
    "covered": f"{ZERO} 1 g 180 697 20 12 re f",
    "covered by a picture": f"{ZERO} 20 0 0 12 180 697 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID FF> EI",
    "in a layer that is off": f"/OC /Off BDC {ZERO} EMC",
    "off the page": shown(5, 700),
    "outside the page as cropped": shown(5, 560),
}


@pytest.mark.parametrize("in_form", [False, True])
@pytest.mark.parametrize("way", UNSEEN)
def test_unseen_text_is_no_digit(way, in_form):
    assert cells(written_pdf(f"{OTHER_CELLS} {LAST} q {UNSEEN[way]} Q", in_form)) == WRITTEN


@pytest.mark.parametrize(
    "last",
    [
        f"0 0 0.4 rg 158 697 40 12 re f 1 g {LAST}",
        f"0.75 g {LAST}",
        f"0 0.5 0 rg 158 697 40 12 re f 1 0 0 rg {LAST}",
        f"{LAST} /Half gs 1 1 0 rg 158 697 40 12 re f",
        LAST + LAST,
        shown(8321, 160) + PATCH + LAST,
        LAST + PATCH + LAST,
        shown(8321, 160) + "q 1 g 158 697 40 9 re f Q " + LAST,
    ],
    ids=["white on dark", "grey", "red on green", "highlighted", "twice", "corrected", "retyped", "peeping"],
)
def test_text_that_shows_is_read(last):
    assert cells(written_pdf(OTHER_CELLS + last)) == WRITTEN


def test_a_covered_cell_of_a_row_that_was_drawn_at_once():
    row = "BT /F 9 Tf 40 700 Td [(2019) -11110 (8321)] TJ ET "
    assert cells(written_pdf(OTHER_CELLS.replace(shown(2019, 40), row) + PATCH + LAST)) == WRITTEN


@pytest.mark.parametrize("clip", ["0 0 174.5 842", "165.5 0 100 842"])
def test_a_figure_that_is_cut_short_is_no_number(clip):
    cell = cells(written_pdf(f"{OTHER_CELLS} {clip} re W n {LAST}"))[-1][-1]
    assert "82" in cell and not is_figure(cell)


def test_a_label_that_is_cut_short_is_read_whole():
    row = f"{shown(5, 175, 686)} 0 0 60 842 re W n {shown('All years', 40, 686)}"
    assert cells(written_pdf(OTHER_CELLS + LAST + row))[-1] == ["All years", "5"]


def test_letters_of_a_font_that_is_not_in_the_file():
    unit = "BT /Chinese 9 Tf 40 745 Td <5343> Tj <5678> Tj ET"
    assert cells(written_pdf(OTHER_CELLS + LAST + unit)) == typed(WRITTEN, ["千噸"])


def test_a_spoilt_form_is_damage():
    whole = written_pdf(OTHER_CELLS + LAST, in_form=True)
    middle = whole.rindex(b"\nendstream") - 20
    assert "damaged" in refusal(whole[:middle] + bytes(8) + whole[middle + 8 :])


@needs_shared
def test_a_white_zero_after_the_last_catch():
    book, right = (SHARED / f"faults/reader/pdf-white-text/{name}.pdf" for name in ("book", "right"))
    assert cells(book.read_bytes()) == cells(right.read_bytes())


# Refusals


def with_scan(pdf):
    pdf.add_page()
    pdf.image(Image.new("L", (20, 30), 200), 0, 0, 595, 842)
    return pdf


def test_a_scan_is_refused_even_with_guessed_text_over_it():
    assert "scan" in refusal(with_scan(blank_pdf(0)))
    assert "scan" in refusal(blank_pdf())
    pdf = with_scan(blank_pdf(0))
    pdf.text_mode = "INVISIBLE"
    assert "scan" in refusal(placed(ACROSS, [160, 220, 280], pdf))


def test_scanned_pages_among_others_are_remarked_on():
    content = bytes(with_scan(placed(ACROSS, [160, 220, 280])).output())
    for _ in ("parsed", "cached"):
        (remark,) = sheets(content)[0].remarks
        assert remark.kind == "scanned pages" and "page 2" in remark.text


def test_fonts_that_map_to_no_letters():
    pdf = blank_pdf()
    pdf.text(40, 100, "\x01\x02\x03\x04\x05\x06")
    assert "fonts" in refusal(pdf)


def test_a_pdf_that_needs_a_password_is_refused():
    assert "password" in refusal(as_pdf(ACROSS, password="secret"))
    assert cells(as_pdf(ACROSS, password="")) == ACROSS
    pdf = placed(ACROSS, [160, 220, 280])
    pdf.set_encryption(owner_password="owner")
    assert cells(pdf) == ACROSS


def test_a_damaged_pdf_is_refused_quietly(capfd):
    whole = as_pdf(DOWN, rows_a_page=6)
    middle = whole.index(b"stream\n") + 60
    spoilt = whole[:middle] + bytes(20) + whole[middle + 20 :]
    for content in (b"%PDF-1.7 x", b"%PDF-1.7 x\n%%EOF", whole[: len(whole) // 2], whole[:-40], spoilt):
        assert "damaged" in refusal(content)
    assert capfd.readouterr() == ("", "")


def test_random_damage_is_refused_or_changes_no_figure():
    whole, chance = as_pdf(DOWN, rows_a_page=6), random.Random(1)
    for _ in range(150):
        spoilt = bytearray(whole)
        spoilt[chance.randrange(len(whole))] = chance.randrange(256)
        try:
            tables = sheets(bytes(spoilt))
        except InputError:
            continue
        rows = [row for sheet in tables for row in sheet.rows if all(map(is_figure, row))]
        assert all(row in DOWN for row in rows)


def test_a_pdf_beyond_the_limits_is_refused(monkeypatch):
    assert "50 MB" in refusal(b"%PDF" + bytes(reader.MAX_BYTES))
    pdf = placed(ACROSS, [160, 220, 280], blank_pdf(document.MAX_PAGES + 1))
    content = bytes(pdf.output())
    assert "501 pages" in refusal(content) and "`page`" in refusal(content)
    assert sheets(content, [501])[0].rows == ACROSS
    pdf = blank_pdf()
    for line in range(61):
        pdf.text(40, 100 + 10 * line, "1" * (drawing.MAX_CHARACTERS_PER_PAGE // 60))
    assert "characters" in refusal(pdf)
    monkeypatch.setattr(drawing, "MAX_DRAWINGS_PER_PAGE", 10)
    assert "drawn objects" in refusal(as_pdf(ACROSS, ruled=True))


# The cache


def test_a_second_reading_does_not_import_the_libraries(tmp_path):
    content = as_pdf([["Species", "2020"], ["Fish", "9"], ["    Cod", "4"], ["    Hake", "5"]])
    (path := tmp_path / "book.pdf").write_bytes(content)
    script = (
        "import sys; from catchbook._books.formats.pdf.reader import pdf_sheets;"
        "print(pdf_sheets(open(sys.argv[1], 'rb').read(), 'book.pdf'));"
        "assert not {'pypdfium2', 'pdfminer'} & set(sys.modules)"
    )
    first = sheets(content)
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == str(first)


def test_a_bad_cache_is_passed_over(cache, tmp_path, monkeypatch):
    content = as_pdf(ACROSS)
    sheets(content)
    (path,) = cache.iterdir()
    for spoilt in (path.read_text().replace("34,050", "94,050"), "[]", "{", ""):
        path.write_text(spoilt)
        assert cells(content) == ACROSS
    monkeypatch.setenv("CATCHBOOK_CACHE", os.fspath(path))
    assert cells(content) == ACROSS


# Other programs' files


@pytest.mark.parametrize("font_type", [3, 42])
def test_a_table_drawn_by_matplotlib(font_type):
    import matplotlib
    from matplotlib.figure import Figure

    axes = (figure := Figure()).subplots()
    axes.axis("off")
    axes.table(ACROSS[1:], colLabels=ACROSS[0], loc="top")
    with matplotlib.rc_context({"pdf.fonttype": font_type}):
        figure.savefig(content := io.BytesIO(), format="pdf", bbox_inches="tight")
    assert cells(content.getvalue()) == ACROSS


def test_a_chart_is_no_table():
    from matplotlib.figure import Figure

    axes = (figure := Figure()).subplots()
    axes.plot([2000, 2020], [0, 9000])
    axes.twinx().plot([2000, 2020], [90, 0])
    figure.savefig(content := io.BytesIO(), format="pdf")
    assert sheets(content.getvalue()) == []


def sample(name, *pages):
    return sheets((SHARED / f"books/pdf/{name}.pdf").read_bytes(), pages)


def amount(cell):
    return int(cell.replace(",", "")) if re.fullmatch(r"[\d,]+", cell) else 0


@needs_shared
@pytest.mark.parametrize(
    ("year", "pages"), {2017: (25, 35), 2018: (24, 33), 2020: (25, 34), 2022: (25, 34)}.items()
)
def test_sri_lankan_boats_and_catches(year, pages):
    boats, catches = sample(f"sri-lanka-{year}", *pages)
    header = boats.rows[3]
    total = header.index("Total")
    assert header[0] == "Year" and header[-1].lower() == "total fishing fleet"
    assert boats.rows[1][1 : total + 1] == ["Marine Fishing Fleet"] * total
    assert next(row for row in boats.rows if row[0] == "2015")[total] == "50,338"
    header, *rows = (row for row in catches.rows if row[-1])
    first = header.count("") + 2
    assert header[first - 2 : first] == ["Commercial Groups"] * 2 and len(rows) == 14
    assert rows[8][first - 1] == "Small fishes" and rows[1][header.index("2015")] == "34,050"
    for column in range(first, len(header)):
        assert sum(amount(row[column]) for row in rows[:-1]) == amount(rows[-1][column])
    assert not catches.indents


@pytest.mark.slow
@needs_shared
def test_a_whole_yearbook():
    tables = sample("sri-lanka-2022")
    numbers = [match[1] for sheet in tables if (match := re.match(r"Table ([\d.]*\d)", sheet.rows[0][0]))]
    assert len(numbers) == len(set(numbers)) == 65
    assert min(sheet.pages[0] for sheet in tables) == 4 and not tables[0].remarks


@needs_shared
def test_oregons_rows_add_up_to_their_totals():
    (sheet,) = sample("oregon-2019")
    rows = {number: row for number, row in enumerate(sheet.rows) if row[1] in ("#", "$")}
    assert sheet.pages == list(range(1, 12)) and [row[1] for row in rows.values()] == ["#", "$"] * 182
    assert next(row for row in rows.values() if row[0] == "Cabezon")[2] == "51,761"
    for row in rows.values():
        assert abs(sum(map(amount, row[2:-1])) - amount(row[-1])) <= 5
    *groups, total = (row for number, row in rows.items() if row[0] and sheet.indents_in([number], 0) == [0])
    assert total[0] == "Total" and sum(amount(row[2]) for row in groups) == amount(total[2])


@needs_shared
def test_californias_three_pairs_of_columns_are_read():
    (sheet,) = sample("california-bulletin-181")
    assert sheet.rows[0][0].endswith("from 1916 to 1999")
    assert sheet.rows[1] == ["Year", "Thousands of pounds"] * 3
    catches = {row[i]: row[i + 1] for row in sheet.rows[2:37] for i in (0, 2, 4) if row[i]}
    assert len(catches) == 84 and catches["1972 (b)"] == "845,699"
