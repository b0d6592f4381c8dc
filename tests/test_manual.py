"""The manual's examples run and print what it quotes, its links resolve, and its reference is complete.

A page's fenced blocks are taken in order, each by its language:

sh, python   It is run. It must succeed, unless the output quoted after it starts with "Error:".
text         Each line must be in the output of the block before it. "..." stands for anything.
csv, yaml    After the words "Save this as `PATH`:" it is saved there, as every csv block must be. Every yaml
             block must be valid settings.
"""

import importlib
import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import pytest
from helpers import ROOT, estimates, summary
from pytest import approx

import catchbook
from catchbook._cli import main
from catchbook._files import read_table
from catchbook._models.registry import ESTIMATORS
from catchbook._remarks import DOUBT, Kind
from catchbook._report.checks import CHECKS
from catchbook._settings.folder import parse_yaml, settings_from

README, TUTORIAL = ROOT / "README.md", ROOT / "docs/tutorial.md"
# The contributors' page shows parts of source files, which cannot run alone.
PAGES = [README, *(page for page in sorted(ROOT.glob("docs/*.md")) if page.name != "architecture.md")]
SOURCE = ROOT / "src/catchbook"
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?")
# A step's name, the advice after it, and any change in brackets.
BRIDGE_ROW = re.compile(r"^ *([a-z][a-z ]*[a-z])  +([\d,]+)( \(.*?\))?", re.MULTILINE)

# The commands that cannot run as they are, each with its rehearsal.
REHEARSALS = {
    # These would start this test again, or need a package index. test_install.py really installs.
    r"^make ": f'make --dry-run -C "{ROOT}" ',
    r"^python3 -m venv env$": "python3 -m venv --without-pip env",
    r"^pip install CLONE$": f'test -f "{ROOT}/pyproject.toml"',
    # The tests' environment stands for the one that `make` builds.
    r"^source \.venv/bin/activate$": "command -v catchbook",
    # There is no cluster. test_cluster.py submits to a stand-in for Slurm.
    r"--profile slurm$": "--profile slurm --dry-run",
}


class Block(NamedTuple):
    language: str
    body: str
    saved_as: str | None


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks_of(page):
    text = text_of(page)
    for fence in FENCE.finditer(text):
        saved = re.search(r"Save this as `([^`]+)`:\s*\Z", text[: fence.start()])
        yield Block(fence[1], fence[2], saved and saved[1])


def run(block, folder):
    script = block.body
    for command, rehearsal in REHEARSALS.items():
        script = re.sub(command, rehearsal, script, flags=re.MULTILINE)
    command = ["bash", "-ec", script] if block.language == "sh" else [sys.executable, "-c", block.body]
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )


def assert_is_quoted(quoted, printed):
    for line in quoted.splitlines():
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
        assert re.search(pattern, " ".join(printed.split())), f"{line}\nis not in\n{printed}"


def assert_is_the_bridge(quoted, printed):
    """Another processor draws other random numbers, so each step's advice need only be close."""
    ours, theirs = (BRIDGE_ROW.findall(text) for text in (quoted, printed))
    assert [step for step, *_ in ours] == [step for step, *_ in theirs], printed
    for rows in (ours, theirs):
        first, *_, last = (figures_in(advice)[0] for _, advice, _ in rows)
        assert figures_in(rows[-1][2]) == [abs(last - first)], "The last brackets give the whole change"
    assert [figures_in(row[1])[0] for row in ours] == approx(
        [figures_in(row[1])[0] for row in theirs], rel=0.02
    ), printed


def figures_in(text):
    return [float(figure.replace(",", "")) for figure in FIGURE.findall(text)]


def follow(page, folder):
    """Do what the page says in this folder, and return all that was printed."""
    blocks, outputs = list(blocks_of(page)), []
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if block.saved_as:
            (folder / block.saved_as).write_text(block.body, encoding="utf-8")
        elif block.language == "text":
            compare = assert_is_the_bridge if "old assessment" in block.body else assert_is_quoted
            compare(block.body, outputs[-1])
        elif block.language in ("sh", "python"):
            done = run(block, folder)
            must_stop = bool(following) and following.body.startswith("Error:")
            assert done.returncode == int(must_stop), f"{block.body}\n{done.stdout}"
            outputs.append(done.stdout)
    return "".join(outputs)


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The folder in which the tutorial was followed."""
    folder = tmp_path_factory.mktemp("tutorial")
    printed = follow(TUTORIAL, folder)
    assert not re.search("Warning|Reminder", printed), printed
    return folder


@pytest.mark.slow
def test_the_readme(tmp_path):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    assert follow(README, tmp_path).rstrip().endswith("index.html")
    economics = {("kilka", "headline", name) for name in ("osy", "landing_tax_mey", "tac_npv")}
    assert economics <= set(estimates(tmp_path / "out"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page not in (README, TUTORIAL) and FENCE.search(text_of(page))],
    ids=lambda page: page.stem,
)
def test_a_page_goes_on_from_the_tutorial(page, tutorial, tmp_path):
    follow(page, shutil.copytree(tutorial, tmp_path / "copy", symlinks=True))


@pytest.mark.slow
def test_the_tutorials_decision_follows_from_its_run(tutorial, monkeypatch, tmp_path):
    """The cut is the one that the page on Python projects. Figures differ a little by processor."""
    monkeypatch.chdir(tutorial)
    (example,) = blocks_of("docs/python.md")
    (tmp_path / "example.py").write_text(example.body, encoding="utf-8")
    python = runpy.run_path(str(tmp_path / "example.py"))
    row, cut = summary(tutorial / "kilka-last-year")["kilka"], python["cut"]
    advice = tutorial / "kilka-last-year/results/stocks/kilka/advice"
    assert (row["state"], row["status"]) == ("indicative", "cannot tell the size")
    assert python["advice"].catch == approx(row["advice_catch"])
    assert read_table(advice / "next_data.csv")[0]["data"] == "lengths"
    decision = " ".join(re.findall(r"^> (.*)", text_of(TUTORIAL), re.MULTILINE))

    def quoted(unit):
        return figures_in(" ".join(re.findall(rf"[\d,]+{unit}", decision)))

    catches = [row["advice_catch"], read_table(advice / "allocation.csv")[0]["catch"], 18000]
    assert quoted(r" t\b") == approx(catches, rel=0.02) and f"for {row['advice_year']} " in decision
    assert quoted(" jobs") == approx([row["jobs_advice"], cut["jobs"].iloc[0]], rel=0.03)
    assert quoted("%") == approx([100 * row["risk_advice"], 100 * cut["risk"].iloc[-1]], abs=2)


@pytest.mark.slow
def test_the_sections_that_the_manual_names_are_in_the_report(tutorial):
    report = text_of(tutorial / "kilka/results/stocks/kilka/report.html")
    prose = FENCE.sub("", text_of("docs/reports.md") + text_of("docs/money.md") + text_of(TUTORIAL))
    names = set(re.findall(r'"([A-Z][^"]+)"', prose))
    assert len(names) > 8 and not [name for name in names if name not in report]


@pytest.mark.slow
def test_the_reference_names_every_quantity_and_table(tutorial):
    page, stock = text_of("docs/results.md"), tutorial / "kilka/results/stocks/kilka"
    names = set(re.findall(r"`([\w.]+)`", page))
    for starts, ends in re.findall(r"\| (.*_`) with (.*?) \|", page):
        names |= {a + b for a in re.findall(r"\w+", starts) for b in re.findall(r"\w+", ends)}
    assert {quantity for _, _, quantity in estimates(tutorial / "kilka")} <= names
    tables = {re.sub(r"^(start|path)_.*", r"\1_MODEL", path.stem) for path in stock.rglob("*.csv")}
    assert tables <= {name.removesuffix(".csv") for name in names}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_block_is_of_a_kind_that_is_tested_and_its_settings_are_valid(page):
    blocks = list(blocks_of(page))
    assert text_of(page).count("```") == 2 * len(blocks)
    for block in blocks:
        assert block.language in ("sh", "python", "text", "yaml") or (
            block.language == "csv" and block.saved_as
        )
        if block.language == "yaml":
            settings = settings_from(parse_yaml(block.body, page.name))
            assert not settings.problems and all(settings.of([stock]) for stock in settings.by_stock)


def test_the_reference_names_every_command_option_function_model_and_check():
    commands = {**main.commands, "import cmsy": main.commands["import"].commands["cmsy"]}
    options = {name for command in commands.values() for option in command.params for name in option.opts}
    expected = {
        "commands": [*commands, *(name for name in options if name.startswith("-"))],
        "python": catchbook.__all__,
        "methods": ESTIMATORS,
        "acceptance": CHECKS,
    }
    for page, names in expected.items():
        assert not [name for name in names if not re.search(rf"`{name}[`( ]", text_of(f"docs/{page}.md"))]


def test_the_checks_have_the_titles_that_the_report_gives_them():
    rows = re.findall(r"^\| (.+?) \(`(\w+)`\)", text_of("docs/acceptance.md"), re.MULTILINE)
    assert rows and rows == [(CHECKS[name].title, name) for _, name in rows]


def test_the_manual_lists_exactly_the_kinds_of_doubt():
    modules = (
        ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts)
        for path in SOURCE.rglob("*remarks.py")
    )
    values = [value for name in modules for value in vars(importlib.import_module(name)).values()]
    kinds = {value.name for value in values if isinstance(value, Kind) and value.weight == DOUBT}
    section = text_of("docs/series.md").split("### Every kind of doubt")[1].split("\n## ")[0]
    assert set(re.findall("`(.+?)`", section)) - {"settled"} == kinds


def test_the_manual_and_the_report_quote_one_run_of_the_instruments_benchmark():
    record = tomllib.loads(text_of(SOURCE / "_report/instruments.toml"))
    section = text_of("docs/accuracy-and-speed.md").split("## Tax or quota")[1].split("\n## ")[0]
    rows = re.findall(r"^\| \**(.+?)\** \| (\d+%) \| ([\d.]+%) \|$", section, re.MULTILINE)
    assert len(rows) == 7
    for title, rent, risk in rows:
        measured = record[title.lower().replace(" for ", " ").replace(" ", "_")]
        assert (rent, risk) == (f"{measured['rent']:.0%}", f"{measured['risk']:.1%}")


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links():
    """Yield each file that points to a page, with the path and the anchor that it gives."""
    for page in (
        *ROOT.glob("*.md"),
        *(path for name in ("docs", "config", "learning") for path in (ROOT / name).rglob("*.md")),
    ):
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
            yield page, page.parent / target if target else page, anchor
    for folder in ("src", "config", "rules", "scripts", "benchmarks", "learning"):
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".py", ".smk", ".html", ".js", ".yaml", ".toml", ".json"):
                for target, anchor in re.findall(r"(docs/[\w-]+\.md)#?([\w-]*)", text_of(path)):
                    yield path, ROOT / target, anchor


def test_links_and_anchors_resolve():
    broken = [
        f"{source.relative_to(ROOT)}: {target.name}#{anchor}"
        for source, target, anchor in links()
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]
    assert not broken, "\n".join(broken)


def test_the_readme_leads_to_every_page():
    assert {target for source, target, _ in links() if source == README} >= set(ROOT.glob("docs/*.md"))


def test_the_scripts_and_modules_that_the_manual_names_exist():
    text = "".join(map(text_of, PAGES))
    paths = re.findall(r"`(?:python )?([\w/]+\.py|_[\w/]+/)[ `]", text)
    missing = [
        path
        for path in paths
        if not any((base / path).exists() for base in (ROOT, SOURCE, ROOT / "benchmarks"))
    ]
    assert len(paths) > 20 and not missing


def test_imports_run_one_way():
    """A package imports only from those before it in the table of docs/architecture.md."""
    rows = re.findall(r"^\| (`_.*?) \|", text_of("docs/architecture.md"), re.MULTILINE)
    order = [name for row in rows for name in re.findall(r"`(\w+)`", row)]
    for path in SOURCE.rglob("*.py"):
        package = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        for used in re.findall(r"from catchbook\.(\w+)", text_of(path)):
            assert package.startswith("__") or order.index(used) <= order.index(package), (path, used)
