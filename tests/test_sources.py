"""The exports of the public sources read with no setting, and a new source needs only a description."""

import csv
import re
import shlex

import pytest
import yaml
from helpers import SHARED, catchbook, needs_shared, rows_in, yearly_catches

from catchbook._books.propose import sources
from catchbook._problems import InputError

EXPORTS, FAULTS = SHARED / "books/exports", SHARED / "faults/reader"
# Each has rows that must not be added: totals, counts, money, or a model's output.
SOURCES = {
    "fishstatj": (
        "Country (Name),ASFIS species (Name),FAO major fishing area (Name),Unit (Name),Unit,[2003],S,[2004],S"
        "|Oman,Cod,West,Tonnes - live weight,TLW,10,,20,E|Oman,Seal,West,Number,NO,5,,6,"
        "|Totals - Tonnes - live weight,,,,,10,,20,",
        {"Cod, Oman, West": [10, 20]},
    ),
    "fao-capture-quantity": (
        "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS"
        "|512,ALL,51,Q_tlw,2003,10,A|512,ALL,51,Q_tlw,2004,20,A|512,SEH,51,Q_no_1,2004,7,A",
        {"ALL, 512, 51": [10, 20]},
    ),
    "eurostat": (
        "species,fishreg,unit,geo\\time\t2004 \t2003 |CLP,27,TLW,EU27_2020\t20 p\t10 |CLP,27,TLW,FR\t15 p\t4 "
        "|CLP,27,TLW,ES\t5 \t6 |CLP,27_4,TLW,FR\t9 \t1 |MAX,27,TLW,FR\t2 \t1 |F00,27,TLW,FR\t17 \t5 ",
        {"CLP, 27": [10, 20], "MAX, 27": [1, 2]},
    ),
    "sdmx": (
        "DATAFLOW,SPECIES,FISHERY,INDICATOR,TIME_PERIOD,OBS_VALUE,UNIT_MEASURE,UNIT_MULT"
        "|X,COD,_T,catch,2003,10000,KG,0|X,COD,F1,catch,2003,4000,KG,0|X,COD,F2,catch,2003,6000,KG,0"
        "|X,COD,F1,catch,2004,20,KG,3",
        {"COD": [10, 20]},
    ),
    "pxweb": (
        "Afli eftir fisktegundum||;;2003;2004|Þorskur;Allar hafnir;10000;20000|;Vík;4000;5000"
        "|;Höfn;6000;15000||Eining:|kg",
        {"Þorskur": [10, 20]},
    ),
    "ices-catches": (
        "Species,Area,Units,Country,2004,2003|COD,27.4,TLW,NO,20,10|COD,27.4.a,TLW,NO,15,4"
        "|COD,27.4.b,TLW,NO,5,6",
        {"COD, NO, 27.4.a": [4, 15], "COD, NO, 27.4.b": [6, 5]},
    ),
    "ices-assessment-graphs": (
        "AssessmentKey,FishStock,Year,StockSize,Recruitment,CatchesLadingsUnits,Catches"
        "|7,cod.27.1,2003,900,55,tonnes,10|7,cod.27.1,2004,800,66,tonnes,20",
        {"cod.27.1": [10, 20]},
    ),
    "sea-around-us": (
        "year,common_name,uncertainty_score,fishing_entity,catch_type,reporting_status,tonnes,landed_value"
        "|2003,Cod,2,Oman,Landings,Reported,4,90|2003,Cod,3,Oman,Landings,Unreported,6,70"
        "|2004,Cod,2,Oman,Landings,Reported,20,80",
        {"Cod": [10, 20]},
    ),
    "noaa-foss": (
        "Year,State,NMFS Name,Metric Tons,Pounds,Dollars,Confidentiality,Collection,Tsn"
        '|2003,MAINE,COD,10,"22,046",90,Public,Commercial,164712'
        '|2004,MAINE,COD,20,"44,092",80,Public,Commercial,164712',
        {"COD": [10, 20]},
    ),
}


def in_two_years(book_set):
    return {name: [by_year[2003], by_year[2004]] for name, by_year in yearly_catches(book_set).items()}


@pytest.mark.parametrize("source", SOURCES)
def test_a_public_source_reads_with_no_setting(read, source):
    content, expected = SOURCES[source]
    book_set = read(content)
    assert in_two_years(book_set) == {
        name: pytest.approx(catches, rel=1e-4) for name, catches in expected.items()
    }
    assert not [
        remark for stock in book_set.stocks.values() for remark in stock.remarks if remark.weight == "doubt"
    ]


def test_every_stored_description_is_tried():
    assert {*SOURCES, "sdmtmb"} == {file.stem for file in sources.FOLDER.glob("*.yaml")}


def test_the_estimate_of_sdmtmb_is_the_index(read):
    survey = (
        "year,est,lwr,upr,log_est,se,type|2003,100,82.2,121.65,4.6,0.1,index|2004,50,41.1,60.83,3.9,0.1,index"
    )
    rows = read(a="year,catch|2003,10|2004,20", b=survey).stocks["stock"].indices()
    assert [row["index"] for row in rows] == [100, 50]
    assert [row["cv"] for row in rows] == pytest.approx([0.1, 0.1], abs=0.002)


def test_the_example_of_a_new_source_needs_no_code(read, tmp_path, monkeypatch):
    page = sources.__doc__
    book, description = (re.search(f"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("csv", "yaml"))
    with pytest.raises(InputError):
        read(book.encode())
    (tmp_path / "new.yaml").write_text(description, encoding="utf-8")
    monkeypatch.setattr(sources, "FOLDER", tmp_path)
    monkeypatch.setattr(sources, "all_sources", sources.all_sources.__wrapped__)
    assert in_two_years(read(book.encode())) == {"Tursk": [10, 20], "Koha": [3, 4]}
    assert in_two_years(read(book.encode(), described=yaml.safe_load(description)["description"])) == {
        "Tursk": [10, 20],
        "Koha": [3, 4],
    }


def export_cases():
    return list(csv.DictReader((EXPORTS / "cases.csv").read_text().splitlines())) if SHARED.exists() else []


# Two assessments of one stock, and columns that nothing names, leave a choice to the user.
ASKED = {
    "assessment-export-many-columns",
    "stocksize-read-as-stock",
    "counties-as-columns",
    "fleets-read-as-stocks",
}


@needs_shared
@pytest.mark.parametrize("case", export_cases(), ids=lambda case: case["folder"])
def test_an_export_reads_at_once_or_after_the_cure_that_is_offered(case):
    (book,) = (EXPORTS / case["folder"]).glob("book.*")
    cure = []
    if case["folder"] in ASKED:
        cure = shlex.split(re.search("or give (.*)", catchbook("read", book, ok=False).stderr)[1])
    rows = rows_in(catchbook("read", book, *cure).stdout)
    chosen = [
        row
        for row in rows
        if row["year"] == case["year"] and case["name"] in (row.get("name") or row["stock"])
    ]
    assert sum(float(row["catch"] or 0) for row in chosen) == pytest.approx(float(case["tonnes"]))


@needs_shared
@pytest.mark.parametrize("fault", ["catch-category-sum", "count-as-stock", "sdmtmb-index-table"])
def test_a_catch_with_its_survey_or_logbook_is_one_stock(fault):
    rows = rows_in(catchbook("read", *(FAULTS / fault).glob("*.csv")).stdout)
    (row,) = (row for row in rows if row["year"] == "2020")
    # From the README of catch-category-sum. The three have the same catch.
    assert float(row["catch"]) == pytest.approx(975, abs=2)


@pytest.mark.parametrize(
    "text, words",
    [
        ("{name: A, knownby: [B], description: {}}", "Did you mean `known_by`"),
        ("{name: A, known_by: [B], description: {colums: {}}}", "Did you mean `columns`"),
    ],
)
def test_a_typing_error_in_a_source_names_its_file(tmp_path, monkeypatch, text, words):
    (tmp_path / "pond.yaml").write_text(text)
    monkeypatch.setattr(sources, "FOLDER", tmp_path)
    with pytest.raises(InputError, match=f"pond.yaml.*{words}"):
        sources.all_sources.__wrapped__()
