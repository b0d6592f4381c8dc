"""The workflow as a Snakemake user drives it."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT, catchbook, make_folder, published_folder, result_files, rounded_rows, summary

CONFIG = {"models": ["difference"], "price": 900, "cost": 1500}
COD = "results/stocks/cod"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = make_folder(tmp_path_factory.mktemp("finished"), rounded_rows("cod", 1), **CONFIG)
    catchbook("run", folder)
    return folder


def snakemake(folder, *words, ok=True):
    command = [sys.executable, "-m", "snakemake", *words, "--snakefile", ROOT / "Snakefile", "--cores", "2"]
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert (done.returncode == 0) == ok, done.stdout
    return done.stdout


def rules_in(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.M)) - {"all"}


def rules_run(folder):
    return rules_in((folder / "results/logs/snakemake.log").read_text())


def everything_in(folder):
    return {
        path: path.is_file() and (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*")
    }


def test_bare_snakemake_makes_a_file_by_name_and_then_the_same_results(finished, tmp_path):
    make_folder(tmp_path, rounded_rows("cod", 1), **CONFIG)
    made = snakemake(tmp_path, f"{COD}/regressions/difference/draws.csv", f"{COD}/standardize/cpue.csv")
    assert rules_in(made) == {"ingest", "standardize", "regressions", "other_table"}
    assert not {"ingest", "regressions"} & rules_in(snakemake(tmp_path))
    assert result_files(tmp_path) == result_files(finished)
    assert "no stage bsm" in snakemake(tmp_path, f"{COD}/bsm/bsm/draws.csv", ok=False)
    catchbook("run", tmp_path)
    assert not rules_run(tmp_path) and "Nothing to do" in catchbook("run", tmp_path).stdout


def test_a_deleted_or_edited_result_is_made_again_before_a_forced_stage_needs_it(folder, finished):
    (folder / COD / "regressions/difference/draws.csv").unlink()
    (folder / COD / "ledger/ledger.csv").write_text("edited\n")
    told = catchbook("run", folder, "--dry-run").stdout
    assert "draws.csv is missing" in told and "ledger.csv was changed" in told
    catchbook("run", folder, "--forcerun", "taxes")
    assert result_files(folder) == result_files(finished) and "standardize" not in rules_run(folder)
    (folder / COD / "tac/sweep.csv").unlink()
    assert "tac/sweep.csv is missing" in catchbook("run", folder).stderr
    assert result_files(folder) == result_files(finished)


def test_a_dry_run_names_what_changed_and_changes_nothing(folder, tmp_path):
    make_folder(folder, rounded_rows("cod", 1), **CONFIG | {"price": 1234})
    before = everything_in(folder)
    told = catchbook("run", folder, "-n").stdout
    assert re.search(r"Params have changed.*'price': 900.*'price': 1234", told)
    assert rules_in(told) == {
        "reference_points",
        "taxes",
        "osy",
        "advice",
        "tac",
        "report",
        "bundle",
        "summary",
    }
    assert everything_in(folder) == before

    new = make_folder(tmp_path / "new", rounded_rows("cod", 1))
    before = everything_in(new)
    assert "ensemble" in rules_in(catchbook("run", new, "-n").stdout) and everything_in(new) == before
    assert "ensemble" in rules_in(snakemake(new, "-n")) and not (new / ".catchbook").exists()


def test_until_leaves_nothing_that_was_made_from_the_old_figures(folder):
    make_folder(folder, rounded_rows("cod", 2), **CONFIG)
    catchbook("run", folder, "--until", "standardize")
    assert {path.name for path in (folder / COD).iterdir()} <= {"ingest", "ledger", "standardize"}
    assert not (folder / "results/summary.csv").exists()


def test_a_copy_with_new_times_redoes_nothing(finished, tmp_path):
    moved = shutil.copytree(finished, tmp_path / "moved", copy_function=shutil.copy)
    before = {
        path: state for path, state in everything_in(moved / "results").items() if "logs" not in path.parts
    }
    catchbook("run", moved)
    assert before.items() <= everything_in(moved / "results").items()


def test_a_changed_setting_counts_even_if_snakemake_cannot_see_it(tmp_path):
    catchbook("run", published_folder(tmp_path, 1))
    shutil.rmtree(tmp_path / ".snakemake/metadata")
    catchbook("run", published_folder(tmp_path, 1, price=2))
    assert "revenue_msy,250," in (tmp_path / "results/estimates.csv").read_text()
    published_folder(tmp_path, 1, price=3)
    errors = catchbook("run", tmp_path, "--rerun-triggers", "mtime", ok=False).stderr
    assert "--forcerun reference_points" in errors and summary(tmp_path)["s0"]["msy"] is None


@pytest.mark.parametrize("words", [("--config", "price=1"), ("--configfile", "config/config.yaml")])
def test_snakemakes_config_is_refused(folder, words):
    assert "config/config.yaml" in catchbook("run", folder, *words, ok=False).stderr
    assert "Put the settings into" in snakemake(folder, *words, ok=False)


@pytest.mark.parametrize("words", [("--touch",), ("--cleanup-metadata", f"{COD}/taxes/stage.json")])
def test_options_that_would_hide_a_changed_setting_are_refused(folder, words):
    assert f"{words[0]} would pass old results off" in catchbook("run", folder, *words, ok=False).stderr


def test_snakemakes_report_has_the_stocks_report_unless_that_is_out_of_date(folder):
    catchbook("run", folder, "--report", "workflow.html")
    page = (folder / "workflow.html").read_text(encoding="utf-8")
    assert "summary.csv" in page and "report.html" in page
    make_folder(folder, rounded_rows("cod", 1), **CONFIG | {"price": 1234})
    assert "out of date" in catchbook("run", folder, "--report", "old.html", ok=False).stderr
    assert "out of date" in snakemake(folder, "--report", "old.html", ok=False)


def arrows(graph):
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    return {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}


def reach(edges):
    while longer := {(a, d) for a, b in edges for c, d in edges if b == c} - edges:
        edges = edges | longer
    return edges


def test_the_manual_shows_the_rule_graph(tmp_path):
    catchbook("init", tmp_path)
    picture = (ROOT / "docs/rulegraph.svg").read_text()
    names = dict(re.findall(r"<title>(\d+)</title>.*?>(\w+)</text>", picture, re.S))
    drawn = {(names[a], names[b]) for a, b in re.findall(r"<title>(\d+)&#45;&gt;(\d+)", picture)}
    assert reach(drawn) == reach(arrows(catchbook("run", tmp_path, "--rulegraph").stdout))


NEW_RULE = """
rule doubled:
    input:
        curve=result("published/published/draws.csv"),
    output:
        table="results/stocks/{stock}/doubled/msy.csv",
        record="results/stocks/{stock}/doubled/stage.json",
    params:
        **stage("doubled", only_if=has("published")),
        settings=settings("price"),
    log: "results/logs/{stock}/doubled.log"
    shell: STAGE_SCRIPT
"""
NEW_SCRIPT = """
from catchbook._workflow.job import stage_job

with stage_job() as job:
    job.write(msy=[{"msy": 2 * job.results.fits["published"].curve.msy[0], "price": job.settings.%s}])
"""


def test_a_new_stage_is_a_rule_and_a_script_which_may_read_only_what_the_rule_names(tmp_path):
    home, folder = tmp_path / "edited", published_folder(tmp_path / "folder", 1, price=7)
    for part in ("src", "scripts", "rules", "config"):
        shutil.copytree(ROOT / part, home / part)
    shutil.copy(ROOT / "Snakefile", home)
    with (home / "rules/economics.smk").open("a") as rules:
        rules.write(NEW_RULE)
    edited = os.environ | {"PYTHONPATH": str(home / "src")}
    (home / "scripts/doubled.py").write_text(NEW_SCRIPT % "cost")
    catchbook("run", folder, env=edited, ok=False)
    assert "reads the setting `cost`" in summary(folder)["s0"]["note"]
    (home / "scripts/doubled.py").write_text(NEW_SCRIPT % "price")
    catchbook("run", folder, env=edited)
    assert (folder / "results/stocks/s0/doubled/msy.csv").read_text() == "msy,price\n250,7\n"
    catchbook("verify", folder)


def test_batches_end_as_one_graph_does_and_a_failure_stops_no_later_batch(tmp_path, monkeypatch):
    from catchbook._workflow import runner

    catchbook("run", whole := published_folder(tmp_path / "whole", 3))
    folder = published_folder(tmp_path / "parts", 3)
    (obstacle := folder / "results/stocks/s0/.published.partial").parent.mkdir(parents=True)
    obstacle.touch()
    monkeypatch.setattr(runner, "_MOST_IN_A_BATCH", 2)
    assert runner.run(folder, runner.RunOptions()) == 1
    assert (folder / "results/logs/snakemake.log").read_text().count("Building DAG") == 2
    assert [row["state"] for row in summary(folder).values()] == ["failed", "indicative", "indicative"]
    obstacle.unlink()
    assert runner.run(folder, runner.RunOptions()) == 0 and result_files(folder) == result_files(whole)
