"""The workflow as a Snakemake user drives it."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from helpers import (
    COMMAND,
    ROOT,
    catchbook,
    estimates,
    make_folder,
    one_published_stock,
    published_folder,
    result_files,
    rounded_rows,
    summary,
    two_published_stocks,
)

from catchbook._files import read_json

pytestmark = pytest.mark.slow
CONFIG = {"models": ["difference"], "price": 900, "cost": 1500}
COD, S0 = "results/stocks/cod", "results/stocks/s0"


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
    tmp_path = make_folder(tmp_path / "book {2021}", rounded_rows("cod", 1), **CONFIG)
    assert rules_in(snakemake(tmp_path, f"{COD}/standardize/annual.csv")) == {"ingest", "standardize"}
    assert not {"ingest", "standardize"} & rules_in(snakemake(tmp_path))
    assert result_files(tmp_path) == result_files(finished)
    assert "Nothing to do" in catchbook("run", tmp_path).stdout


def test_lint_speaks_only_of_conda(tmp_path):
    printed = snakemake(make_folder(tmp_path, rounded_rows("cod", 1)), "--lint", ok=False)
    assert set(re.findall(r"^ +\* (.*):$", printed, re.M)) == {
        "Specify a conda environment or container for each rule."
    }


def test_every_group_of_settings_that_a_rule_names_exists():
    from catchbook._settings import stock

    text = "".join(path.read_text() for path in (ROOT / "rules").glob("*.smk"))
    groups = [getattr(stock, name) for name in re.findall(r'=settings\("(\w+)"\)', text)]
    named = {name for group in groups for name in group.model_fields}
    assert len(named) > 60 and named <= set(stock.StockSettings.model_fields)


def test_a_deleted_table_is_made_again_and_any_result_can_be_asked_for(folder, finished):
    (folder / COD / "tac/sweep.csv").unlink()
    before = everything_in(folder)
    assert rules_in(catchbook("run", folder, "--dry-run").stdout) == {"advice", "report", "summary"}
    assert everything_in(folder) == before
    errors = catchbook("run", folder / COD / "tac/sweep.csv", f"{COD}/tac/nothing.csv", ok=False).stderr
    assert rules_run(folder) == {"advice"} and errors.count("is not among") == 1 and "nothing.csv" in errors
    catchbook("run", folder)
    assert result_files(folder) == result_files(finished)


def test_a_dry_run_names_what_changed_and_changes_nothing(folder, tmp_path):
    make_folder(folder, rounded_rows("cod", 1), **CONFIG | {"price": 1234})
    before = everything_in(folder)
    printed = catchbook("run", folder, "-n").stdout
    assert re.search(r"Params have changed.*'price': 900.*'price': 1234", printed)
    assert rules_in(printed) == {"reference_points", "taxes", "advice", "report", "summary"}
    assert everything_in(folder) == before

    new = make_folder(tmp_path / "new", rounded_rows("cod", 1))
    before = everything_in(new)
    assert "bsm" in rules_in(snakemake(tmp_path, "-n", "--directory", new)) and everything_in(new) == before


def test_a_dry_run_works_in_a_folder_that_cannot_be_written_to(folder):
    for path in (folder, *folder.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)
    # Root may write anywhere, unless it gives that up.
    as_a_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] * (not os.geteuid())
    printed = subprocess.check_output([*as_a_user, *COMMAND, "run", folder, "-n"], text=True)
    assert "Nothing to be done" in printed


def test_until_leaves_nothing_that_was_made_from_the_old_figures(folder):
    make_folder(folder, rounded_rows("cod", 2), **CONFIG)
    catchbook("run", folder, "--until", "standardize")
    assert {path.name for path in (folder / COD).iterdir()} == {"ingest", "standardize"}
    assert not (folder / "results/summary.csv").exists()


def test_a_copy_with_new_times_redoes_nothing(finished, tmp_path):
    moved = shutil.copytree(finished, tmp_path / "moved", copy_function=shutil.copy)
    before = {
        path: state for path, state in everything_in(moved / "results").items() if "logs" not in path.parts
    }
    catchbook("run", moved)
    assert before.items() <= everything_in(moved / "results").items()


def test_a_changed_setting_counts_even_if_snakemake_cannot_see_it(tmp_path):
    shutil.rmtree(one_published_stock(tmp_path) / ".snakemake/metadata")
    catchbook("run", published_folder(tmp_path, 1, price=2))
    assert "revenue_msy,250," in (tmp_path / "results/estimates.csv").read_text()
    published_folder(tmp_path, 1, price=3)
    errors = catchbook("run", tmp_path, "--rerun-triggers", "mtime", ok=False).stderr
    assert "--forcerun reference_points" in errors and summary(tmp_path)["s0"]["msy"] is None


def test_config_options_hold_for_their_run_and_are_in_the_manifests(tmp_path):
    folder = published_folder(tmp_path / "folder", 2, price=1)
    (tmp_path / "other.yaml").write_text("price: 5\nstocks:\n  s1: {price: 4}\n")
    catchbook("run", folder, "--configfile", "other.yaml", "--config", "price=2", cwd=tmp_path)
    revenue = [estimates(folder)[stock, "headline", "revenue_msy"]["value"] for stock in ("s0", "s1")]
    assert revenue == [2 * 125, 4 * 250]
    overrides = [read_json(folder / place / "manifest.json")["overrides"] for place in ("results", S0)]
    assert overrides == [{"price": "2", "stocks": {"s1": {"price": 4}}}, {"price": "2"}]
    assert "--config" in catchbook("verify", folder).stdout
    assert "--config" in catchbook("run", folder, "--config", "prize=2", ok=False).stderr

    snakemake(folder, "--config", "price=3")
    assert estimates(folder)["s1", "headline", "revenue_msy"]["value"] == 3 * 250
    assert read_json(folder / "results/manifest.json")["overrides"] == {"price": 3}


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
        fits="results/stocks/{stock}/fits/stage.json",
    output:
        table="results/stocks/{stock}/doubled/msy.csv",
        stage="results/stocks/{stock}/doubled/stage.json",
    params:
        money=settings("EconomicsSettings"),
        code=CODE,
    log: "results/logs/{stock}/doubled.log"
    script: "../scripts/doubled.py"

rule plain:
    input: "results/stocks/{stock}/doubled/msy.csv"
    output: "results/stocks/{stock}/plain/copy.csv"
    script: "../scripts/plain.py"
"""
NEW_SCRIPT = """
from catchbook._workflow.job import running

with running(snakemake) as job:
    row = {"msy": 2 * job.results.fits["published"].curve.msy[0], "price": job.settings.price}
    job.write(job.output.table, [row], "msy price")
    job.finish("doubled")
"""


def test_a_new_stage_is_a_rule_and_a_script_and_an_upgrade_runs_all_again(tmp_path):
    home, folder = tmp_path / "edited", published_folder(tmp_path / "folder", 1, price=7)
    catchbook("run", folder)
    for part in ("src", "scripts", "rules", "config"):
        shutil.copytree(ROOT / part, home / part)
    shutil.copy(ROOT / "Snakefile", home)
    edited = os.environ | {"PYTHONPATH": str(home / "src")}
    assert "Nothing to do" in catchbook("run", folder, env=edited).stdout

    with (home / "rules/economics.smk").open("a") as rules:
        rules.write(NEW_RULE)
    (home / "scripts/doubled.py").write_text(NEW_SCRIPT)
    (home / "scripts/plain.py").write_text("import shutil\nshutil.copy(*snakemake.input, *snakemake.output)")
    catchbook("run", folder, env=edited)
    assert (folder / S0 / "plain/copy.csv").read_text() == "msy,price\n250,7\n"
    assert "fits" in rules_run(folder)
    catchbook("verify", folder)


def test_batches_end_as_one_graph_does_and_a_failure_stops_no_later_batch(tmp_path, monkeypatch):
    from catchbook._workflow import runner

    whole = two_published_stocks(tmp_path / "whole")
    folder = published_folder(tmp_path / "parts", 2)
    monkeypatch.setattr(runner, "_MOST_IN_A_BATCH", 1)
    monkeypatch.setenv("FAILING_JOB", "s0/fits")
    assert runner.run(folder, runner.RunOptions()) == 1
    assert (folder / "results/logs/snakemake.log").read_text().count("Building DAG") == 2
    assert [row["state"] for row in summary(folder).values()] == ["failed", "indicative"]
    monkeypatch.delenv("FAILING_JOB")
    assert runner.run(folder, runner.RunOptions()) == 0 and result_files(folder) == result_files(whole)


def test_python_and_the_folder_may_have_spaces_and_braces_in_their_paths(tmp_path):
    (tmp_path / "my python").symlink_to(sys.prefix)
    python = tmp_path / "my python" / os.path.relpath(sys.executable, sys.prefix)
    folder = published_folder(tmp_path / "book {2021} it's", 1)
    subprocess.run([python, "-m", "catchbook", "run", folder], check=True)
    assert summary(folder)["s0"]["msy"] == 125


def test_snakemake_itself_still_fails_on_a_python_with_a_space_in_its_path(tmp_path):
    """Once this fails, `prepare_for_jobs` may leave sys.executable alone."""
    (tmp_path / "my python").symlink_to(sys.prefix)
    python = tmp_path / "my python" / os.path.relpath(sys.executable, sys.prefix)
    (tmp_path / "Snakefile").write_text('rule one:\n    script: "one.py"\n')
    (tmp_path / "one.py").touch()
    done = subprocess.run([python, "-m", "snakemake", "-c1"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode and "my: No such file" in done.stderr
