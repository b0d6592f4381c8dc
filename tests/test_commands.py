"""The commands, as a newcomer gives them."""

import shutil
import subprocess
import sys

import pytest
from helpers import ROOT, catchbook, estimates, make_folder, rounded_rows, summary
from pytest import approx

# The figures that are expected of the examples are those of test_papers.py.
KILKA = ROOT / "resources/kilka.csv"
MONEY = ("--price", 244.54, "--cost", 448.56, "--discount", 0.1)


@pytest.mark.slow
def test_assess_twice_then_with_a_new_price_then_over_a_users_edits(tmp_path):
    out = tmp_path / "an out; $(folder)"
    words = ("assess", KILKA, "-o", out, "--models", "schaefer_eq,difference")
    first = catchbook(*words, *MONEY, spawn=True)
    assert first.stdout.strip().endswith("results/index.html") and "rule " not in first.stdout + first.stderr
    stored = estimates(out)
    assert stored["kilka", "schaefer_eq", "e_mey"]["value"] == approx(5883.6, rel=1e-3)
    assert {("kilka", "difference", name) for name in ("osy", "landing_tax_osy", "tac_npv")} <= set(stored)
    assert ("kilka", "schaefer_eq", "osy") not in stored
    page = (out / "results/stocks/kilka/report.html").read_text()
    assert "Effort under the TAC" in page and "so they are from “Difference regression”" in page
    assert "Nothing to do" in catchbook(*words, *MONEY).stdout

    catchbook(*words, "--price", 489.08)
    assert estimates(out)["kilka", "schaefer_eq", "e_mey"]["value"] == approx((5883.6 + 9503.1) / 2, rel=1e-3)
    config = out / "config/config.yaml"
    config.write_text(mine := config.read_text() + "# mine\n")
    assert "not overwritten" in catchbook(*words, *MONEY, ok=False).stderr and config.read_text() == mine
    (tmp_path / "kilka.csv").write_text("year,catch\n2003,1\n")
    catchbook("assess", tmp_path / "kilka.csv", "-o", out, ok=False)
    assert (out / "resources/kilka.csv").read_bytes() == KILKA.read_bytes()


@pytest.mark.parametrize(
    "options, words",
    [
        (("--price", 0), ["`price` is 0", "greater than 0"]),
        (("--discount", 10), ["`discount` is 10", "write 0.1"]),
        (("--resilience", "sturdy"), ["'sturdy'", "'very low'"]),
        (("--models", "shaefer"), ["'shaefer'", "`schaefer`"]),
        (("--set", "prize=3"), ["`prize`", "`price`"]),
        (("--set", "advice_year=2010"), ["2010", "2017"]),
    ],
)
def test_bad_options_are_named_and_nothing_is_written(tmp_path, options, words):
    refused = catchbook("assess", KILKA, "-o", tmp_path / "out", *options, ok=False)
    assert all(word in refused.stderr for word in words) and not (tmp_path / "out").exists()


def test_check_lists_every_problem_at_once(tmp_path):
    rows = rounded_rows("cod", 1) + rounded_rows("hake", 2)
    rows[3]["catch"], rows[5]["effort"] = -7, "many"
    make_folder(
        tmp_path, [*rows, rows[-1]], discount=10, colour="red", stocks={"cod": {"r_low": 0.9, "r_high": 0.2}}
    )
    (tmp_path / "config/stocks.csv").write_text("stock,price,last_low,last_high\nhake,0,0.5,1.4\n")
    (tmp_path / "resources/~$book.xlsx").write_bytes(b"\x00lock")
    problems = catchbook("check", tmp_path, ok=False).stderr
    for words in (
        "book.csv, row 5",
        "-7",
        "'many'",
        "2024 is given twice",
        "write 0.1",
        "`colour`",
        "stock cod: r_low",
    ):
        assert words in problems
    assert (
        "stocks.csv, row 2, stock hake: `price`" in problems
        and "`last_high`" in problems
        and "~$" not in problems
    )


@pytest.mark.parametrize(
    "config, words",
    [
        ("price: 1\nprice: 2", "line 2: `price` is given twice"),
        ("a: [", "config.yaml"),
        ("format_version: 3", "Upgrade"),
    ],
)
def test_a_broken_config_is_named(tmp_path, config, words):
    make_folder(tmp_path, rounded_rows("cod", 1))
    (tmp_path / "config/config.yaml").write_text(config)
    assert words in catchbook("run", tmp_path, ok=False).stderr


@pytest.mark.slow
def test_init_makes_the_examples_and_overwrites_nothing(tmp_path):
    catchbook("init", tmp_path)
    listed = catchbook("check", tmp_path).stdout
    assert all(
        stock in listed
        for stock in ("kilka", "oman-tuna", "ghana-sardinella", "liberia-sardinella", "simulated-")
    )
    assert "rule bsm" in catchbook("run", tmp_path, "--dry-run").stdout
    catchbook("run", tmp_path, "--stock", "ghana-sardinella")
    assert estimates(tmp_path)["ghana-sardinella", "headline", "tac_npv"]["value"] == approx(
        139082443, rel=1e-4
    )
    assert summary(tmp_path)["kilka"]["state"] == "not run"
    shutil.rmtree(tmp_path / "resources")
    (tmp_path / "config/config.yaml").write_text("# mine")
    assert "already exists" in catchbook("init", tmp_path, ok=False).stderr
    assert (tmp_path / "config/config.yaml").read_text() == "# mine" and not (tmp_path / "resources").exists()


def test_planning_and_help_import_no_scientific_library():
    code = "import sys, catchbook._cli, catchbook._workflow.runner; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "catchbook._workflow.plan" in loaded and not {"numpy", "pandas", "scipy", "matplotlib"} & set(
        loaded
    )
