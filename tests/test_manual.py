"""The manual's commands and examples run, and the code keeps to the architecture page."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from helpers import ROOT, estimates, summary
from pytest import approx, warns

import catchbook
from catchbook._cli import main
from catchbook._files import read_table
from catchbook._report.checks import CHECKS
from catchbook._settings.book import BookSettings
from catchbook._settings.folder import RunSettings, parse_yaml, settings_from
from catchbook._settings.stock import Published, Scenario, Segment, StockSettings


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)


def shell(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_the_readme_and_the_python_examples(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    lines = "\n".join(blocks("README.md", "sh")).replace("\\\n", "").splitlines()
    # This test runs under `make test`, in the environment that those lines make, so they are only rehearsed.
    shell(
        "\n".join(line.replace("make", "make --dry-run", 1) for line in lines if line.startswith("make")),
        ROOT,
    )
    shell("\n".join(line for line in lines if line.startswith("catchbook")), tmp_path)
    assert {("kilka", "headline", name) for name in ("osy", "landing_tax_mey", "tac_npv")} <= set(
        estimates(tmp_path / "out")
    )
    monkeypatch.chdir(tmp_path)
    (example,) = blocks("docs/python.md", "python")
    exec(example, {})
    assert "5739.5" in capsys.readouterr().out.replace("5.7395", "5739.5")
    assert all(f"`{name}`" in (ROOT / "docs/python.md").read_text() for name in catchbook.__all__)


def test_the_tutorial(tmp_path, monkeypatch):
    printed = shell("\n".join(blocks("docs/tutorial.md", "sh")), tmp_path)
    for words in (
        "kilka,2003,15497,13405",
        "No problems found.",
        "the catch of 2017",
        "from 21000 to 22428",
        "Landing tax",
        "match their",
        "The advice went from",
    ):
        assert words in printed
    assert not re.search("Remark|Warning|Reminder", printed)
    steps = [row["step"] for row in read_table(tmp_path / "kilka/bridge.csv")]
    assert steps == ["old assessment", "revised figures", "new year", "settings", "new assessment"]
    assert "](../" not in (tmp_path / "kilka/config/README.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert_the_decision_follows(tmp_path / "kilka")


def assert_the_decision_follows(folder):
    """The tutorial's last figures are those of its run, within rounding and another processor's draws."""
    with warns(UserWarning, match="Revised"):
        exec(*blocks("docs/tutorial.md", "python"), made := {})
    row, cut, advice = summary(folder)["kilka"], made["cut"], folder / "results/stocks/kilka/advice"
    assert (row["state"], row["status"]) == ("indicative", "cannot tell the size")
    assert read_table(advice / "next_data.csv")[0]["data"] == "lengths"
    decision = " ".join(re.findall(r"^> (.*)", (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), re.M))

    def quoted(unit):
        return [int(own.replace(",", "")) for own in re.findall(rf"([\d,]+){unit}", decision)]

    catches = [row["advice_catch"], read_table(advice / "allocation.csv")[0]["catch"], 18000]
    assert quoted(r" t\b") == approx(catches, rel=0.02) and f"for {row['advice_year']} " in decision
    assert quoted(" jobs") == approx([row["jobs_advice"], cut["jobs"].iloc[0]], rel=0.03)
    assert quoted("%") == approx([100 * row["risk_advice"], 100 * cut["risk"].iloc[-1]], abs=2)


def test_every_command_option_and_check_is_on_a_page():
    commands = {**main.commands, "import cmsy": main.commands["import"].commands["cmsy"]}
    options = {option for own in commands.values() for given in own.params for option in given.opts}
    page = (ROOT / "docs/yearly-run.md").read_text(encoding="utf-8")
    assert not [name for name in (*commands, *(o for o in options if o.startswith("-"))) if name not in page]
    page = (ROOT / "docs/acceptance.md").read_text(encoding="utf-8")
    assert not [name for name, own in CHECKS.items() if f"{own.title} (`{name}`)" not in page]


def test_every_setting_is_explained_and_the_examples_are_valid():
    manual = (ROOT / "config/README.md").read_text(encoding="utf-8")
    groups = (RunSettings, StockSettings, BookSettings, Scenario, Segment, Published)
    assert not [name for group in groups for name in group.model_fields if f"`{name}`" not in manual]
    for example in blocks("config/README.md", "yaml"):
        settings = settings_from(parse_yaml(example, "the example"))
        assert not settings.problems and all(settings.of([stock]) for stock in settings.by_stock)


def test_links_between_pages_resolve():
    for page in (ROOT / "README.md", ROOT / "config/README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_imports_run_one_way():
    rows = re.findall(r"^\| (`_.*?) \|", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.M)
    order = [name for row in rows for name in re.findall(r"`(\w+)`", row)]
    for path in (ROOT / "src/catchbook").rglob("*.py"):
        own = path.relative_to(ROOT / "src/catchbook").parts[0].removesuffix(".py")
        for used in re.findall(r"from catchbook\.(\w+)", path.read_text(encoding="utf-8")):
            assert own.startswith("__") or order.index(used) <= order.index(own), (path, used)
