"""Each setting is declared once, and the reference, the schema, the help and the errors follow its field."""

import json
import re

import jsonschema
import pytest
import yaml
from click.testing import CliRunner
from helpers import ROOT

from catchbook._cli import main
from catchbook._problems import InputError
from catchbook._settings import stock
from catchbook._settings.book import BookSettings, Label
from catchbook._settings.errors import validated
from catchbook._settings.folder import settings_from
from catchbook._settings.plain_yaml import parse_yaml
from catchbook._settings.reference import json_schema, settings_of, with_current_tables
from catchbook._settings.run import RunSettings
from catchbook._settings.stock import Published, Scenario, Segment, StockSettings

PAGE = (ROOT / "config/README.md").read_text(encoding="utf-8")
SCHEMA = (ROOT / "config/schema.json").read_text(encoding="utf-8")
GROUPS = (RunSettings, StockSettings, BookSettings, Label, Scenario, Segment, Published)
VALIDATOR = jsonschema.Draft202012Validator(json.loads(SCHEMA))


def is_valid_in_an_editor(text):
    return VALIDATOR.is_valid(json.loads(json.dumps(yaml.safe_load(text))))


def examples_of(group, without=()):
    return "\n".join(entry.example for name, entry in settings_of(group).items() if name not in without)


def printed(*words):
    return " ".join(CliRunner().invoke(main, words).output.split())


def test_the_reference_and_the_schema_are_current():
    assert (with_current_tables(PAGE), json_schema()) == (PAGE, SCHEMA), "Run `make settings`."


@pytest.mark.parametrize("group", GROUPS)
def test_every_setting_is_described_and_has_a_row(group):
    for name, entry in settings_of(group).items():
        assert entry.field.description, f"Declare `{name}` with `setting(...)`."
        rows = [line for line in PAGE.splitlines() if entry.meaning in line and f"`{name}`" in line]
        assert rows, f"Name the class of `{name}` above a table of config/README.md."


def test_the_main_settings_come_first():
    rows = re.findall(r"^\| `(\w+)`", PAGE, re.M)
    assert tuple(rows[:11]) == stock.MAIN_SETTINGS and {"price", "cost", "last_advice"} <= set(rows[:11])


@pytest.mark.parametrize("cost", stock.COSTS)
def test_every_example_is_valid_in_a_run_and_in_an_editor(cost):
    text = f"{examples_of(RunSettings)}\n{examples_of(StockSettings, set(stock.COSTS) - {cost})}"
    assert not settings_from(parse_yaml(text, "the examples")).problems and is_valid_in_an_editor(text)


def test_the_examples_of_books_and_nested_settings_are_valid():
    cases = [(Scenario, examples_of(Scenario)), (Segment, examples_of(Segment)), (Label, examples_of(Label))]
    cases += [(Published, examples_of(Published, other)) for other in ({"a", "b"}, {*"rkq", "biomass"})]
    for group, text in cases:
        assert validated(group, parse_yaml(text, "the example"), str).model_fields_set
    for entry in settings_of(BookSettings).values():
        text = f"books: {{a.csv: {{{entry.example}}}}}"
        assert not settings_from(parse_yaml(text, "it")).problems and is_valid_in_an_editor(text), text


def test_the_page_and_the_example_folder_have_valid_yaml():
    config = (ROOT / "config/config.yaml").read_text(encoding="utf-8")
    for text in (config, *re.findall(r"```yaml\n(.*?)```", PAGE, re.S)):
        settings = settings_from(parse_yaml(text, "the example"))
        assert not settings.problems and all(settings.of([name]) for name in settings.by_stock)
        assert is_valid_in_an_editor(text)


@pytest.mark.parametrize(
    "text",
    ["prize: 3", "price: -1", "stocks: {cod: {creep: 21}}", "objective: most", "books: {a.csv: {units: kg}}"],
)
def test_an_editor_marks_what_a_run_refuses(text):
    assert not is_valid_in_an_editor(text)


def test_the_help_and_the_errors_say_what_the_field_says():
    words = "The price of the landings (money a tonne)."
    assert words in printed("assess", "--help") and words in printed("settings") and words in PAGE
    assert "Default: 500. Example: `bootstraps: 1000`" in printed("settings", "Bootstraps")
    assert "The true catch divided by the reported catch." in printed("settings", "catch_factor")
    assert "Did you mean `price`?" in printed("settings", "prise")
    assert json.loads(printed("settings", "--schema"))["properties"]["price"]["description"].startswith(words)
    with pytest.raises(InputError, match=re.escape(f"{words} Example: `price: 1200`")):
        validated(StockSettings, {"price": "dear"}, str)


def test_every_setting_reaches_a_rule():
    """A job gets only the groups that its rule names, and any other setting would do nothing."""
    rules = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "rules").glob("*.smk"))
    named = settings_of(*(getattr(stock, group) for group in re.findall(r'settings\("(\w+)"\)', rules)))
    # The planner reads `models`, and the report reads every setting.
    assert StockSettings.model_fields.keys() - named.keys() == {"models", "note", "language"}


def test_a_new_folder_has_the_schema_and_is_not_stopped_by_it(tmp_path):
    printed("init", str(tmp_path), "--empty")
    assert (tmp_path / "config/schema.json").read_text(encoding="utf-8") == SCHEMA
    assert "$schema=schema.json" in (tmp_path / "config/config.yaml").read_text(encoding="utf-8")
    (tmp_path / "config/stocks.csv").write_text("stock,published.r,published.k\ncod,0.5,1000\n")
    assert "No problems found." in printed("check", str(tmp_path))


def test_check_warns_of_one_stocks_money_although_another_stops(tmp_path):
    printed("init", str(tmp_path), "--empty")
    rows = [
        f"{name},{2010 + i},{400 + 7 * (i * i % 5) + i},{days + i}"
        for name, days in (("cod", 90), ("ray", 70))
        for i in range(9)
    ]
    (tmp_path / "resources/catch.csv").write_text("\n".join(["stock,year,catch (t),effort", *rows]))
    (tmp_path / "config/stocks.csv").write_text("stock,price,cost,doubt\ncod,0.2,450,\nray,,,Not ready.\n")
    output = printed("check", str(tmp_path))
    assert "Warning: cod: There will be no economics" in output and "Not ready." in output
