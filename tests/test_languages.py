"""The first screen, the index and the briefs in French, Spanish and Arabic."""

import pickle
import re
import runpy

import pandas as pd
import polib
import pytest
import yaml
from helpers import ROOT, catchbook, estimates, text_of
from worded import assess_worded_stocks, pages_in

import catchbook as api
from catchbook._files import read_json, write_json
from catchbook._phrases import joined, say
from catchbook._report.language import LOCALES, Language, language_of
from catchbook._report.numbers import figure
from catchbook._settings.stock import StockSettings

CATALOGUES = runpy.run_path(str(ROOT / "translating/catalogues.py"))
CODES = ["fr", "es", "ar"]
ENGLISH_WORDS = r"\b(?:the|and|of|is|was|to|it|with|for|than|that|catch|year|years|not|from|per)\b"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return assess_worded_stocks(tmp_path_factory.mktemp("worded"))


@pytest.mark.parametrize("code", CODES)
def test_each_catalogue_has_every_wording_with_its_fields_and_settings(code):
    catalogue, fixed_parts = polib.pofile(str(LOCALES / f"{code}.po")), CATALOGUES["fixed_parts"]
    assert set(language_of(code).wordings) == set(CATALOGUES["wordings"]()), "Run `make catalogues`."
    assert not [entry.msgid for entry in catalogue if fixed_parts(entry.msgid) != fixed_parts(entry.msgstr)]
    assert "language model" in catalogue.header


def left_in_english(page):
    """But for what is marked as English, and the settings that are quoted."""
    page = re.sub(r'<(section|nav|span)[^>]* lang="en".*?</\1>|<code>.*?</code>', "", page, flags=re.S)
    return re.findall(rf".{{0,30}}(?:{ENGLISH_WORDS}).{{0,30}}", text_of(page), re.I)


@pytest.mark.parametrize("code", CODES)
def test_nothing_is_left_in_english_and_the_figures_are_the_same(finished, code):
    english = pages_in(finished, "en")
    assert len(english) == 12 and all(map(left_in_english, english.values()))
    for name, page in pages_in(finished, code).items():
        assert f'<html lang="{code}" dir="{"rtl" if code == "ar" else "ltr"}">' in page
        assert not left_in_english(page), name
        assert "Machine translation" in page and "Machine translation" not in english[name]
        digits = (
            [re.sub(r"\D", "", shown) for shown in re.findall(r'data-quantity="\w+">([^<]+)', text)]
            for text in (page, english[name])
        )
        assert next(digits) == next(digits) and page.count("<li>") == english[name].count("<li>")


def test_a_brief_has_the_advice_its_reason_and_whether_it_is_indicative(finished):
    briefs = {name: text_of(page) for name, page in pages_in(finished, "en").items() if "brief" in name}
    advice = estimates(finished)["kilka", "headline", "advice_catch"]["value"]
    assert (
        f"{round(advice, -2):,.0f} t in 2019" in briefs["kilka/brief"]
        and "Indicative only" in briefs["kilka/brief"]
    )
    assert "This stock was not assessed" in briefs["paper/brief"]
    assert "no catch advice" in briefs["tiny/brief"] and "at least 5 years" in briefs["tiny/brief"]
    assert (
        "well above the latest catch" in briefs["shaky/brief"] and "last_advice" not in briefs["shaky/brief"]
    )
    assert "Size of the stock" in briefs["kilka/brief"] and "Size of the stock" not in briefs["fallen/brief"]


@pytest.mark.slow
def test_another_language_makes_only_the_pages_again(folder):
    def times():
        return {path: path.stat().st_mtime_ns for path in folder.glob("results/stocks/*/*/stage.json")}

    before, figures = times(), (folder / "results/summary.csv").read_bytes()
    with (folder / "config/config.yaml").open("a") as config:
        config.write("language: Arabic\n")
    catchbook("run", folder)
    assert {path.parent.name for path, time in times().items() if time != before[path]} == {"report"}
    assert (folder / "results/summary.csv").read_bytes() == figures
    for name in ("index", "brief", "stocks/shaky/report", "stocks/shaky/brief"):
        page = (folder / f"results/{name}.html").read_text(encoding="utf-8")
        assert 'lang="ar" dir="rtl"' in page and not left_in_english(page)
    catchbook("verify", folder)


def test_an_unknown_language_is_an_error_that_lists_the_known_ones(tmp_path):
    book = ROOT / "resources/kilka.csv"
    error = catchbook("assess", book, "-o", tmp_path / "out", "--language", "de", ok=False).stderr
    assert "language" in error and "en (English), fr (French), es (Spanish), ar (Arabic)" in error
    assert [StockSettings(language=typed).language for typed in ("FR", "es-PE", "Français")] == [
        "fr",
        "es",
        "fr",
    ]


@pytest.mark.parametrize(
    "code, text", [("en", "24,000; 0.52"), ("fr", "24\u202f000; 0,52"), ("ar", "24\u202f000; 0.52")]
)
def test_numbers_have_the_marks_of_the_language(code, text):
    assert Language(code)(joined([figure(24000.0), figure(0.52, 2)], "; ")) == text


def test_a_users_text_and_a_setting_to_type_stay_as_they_are():
    french = Language("fr", {"catch": "capture", "{a} {b} `x: {c}` {c}": "{b} {a} `x: {c}` {c}"})
    phrase = say("{a} {b} `x: {c}` {c}", a=say("catch"), b="catch {a} 1.5", c=1.5)
    assert french(phrase) == "catch {a} 1.5 capture `x: 1.5` 1,5"


def test_a_wording_that_the_catalogue_lacks_stays_whole_in_english():
    assert language_of("fr")(say("An unknown {weight} t", weight=figure(1500.0))) == "An unknown 1,500 t"


def test_a_phrase_comes_back_from_a_file_and_its_english_stays_in_place(tmp_path):
    write_json(tmp_path / "a.json", {"lines": [say("over {years}", years=50), "over 60"], "name": "over 50"})
    assert type(read_json(tmp_path / "a.json")["name"]) is str
    assert yaml.safe_load((tmp_path / "a.json").read_text())["lines"] == ["over 50", "over 60"]
    french = Language("fr", {"over {years}": "plus de {years}"})
    lines = pickle.loads(pickle.dumps(read_json(tmp_path / "a.json")["lines"]))
    assert list(map(french, lines)) == ["plus de 50", "over 60"]


def test_the_functions_give_plain_text():
    table = pd.read_csv(ROOT / "resources/kilka.csv")
    advice, fit = api.advise(table), api.fit(table[:3], "ensemble")
    assert {type(text) for text in (advice.reason, fit.reason, *advice.warnings)} == {str}
