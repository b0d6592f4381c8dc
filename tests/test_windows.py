"""The wheel on Windows' own Python, under Wine: make test-windows."""

import json
import shutil
import subprocess
import sys

import pytest
from helpers import HUNG, ROOT, catchbook, estimates, result_files
from savings import as_ods, as_xls, as_xlsx

from catchbook import advise, fit, read

WITH_WINDOWS = ROOT.parent / "shared/tools/with-windows"
KILKA = ROOT / "resources/kilka.csv"
ASSESS = ("assess", "kilka.csv", "--price", 244.54, "--cost", 448.56, "--discount", 0.1)
# A space, and letters that are not in the code page.
ON_WINDOWS = "ارزیابی 2024"
SAMPLED = {"ensemble", "bsm", "bsm_index", "cmsy", "headline"}

pytestmark = [
    pytest.mark.windows,
    pytest.mark.skipif(
        not (WITH_WINDOWS.exists() and shutil.which("wine")),
        reason="needs wine and ../shared/tools/with-windows",
    ),
]


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    place = tmp_path_factory.mktemp("windows")
    shutil.copy(KILKA, place)
    subprocess.run(
        ["uv", "build", "--quiet", "--wheel", "--python", sys.executable, "-o", place, ROOT], check=True
    )
    return place


@pytest.fixture(scope="module")
def python(place):
    """Gives what Windows' Python printed."""

    def running(*words, ok=True):
        # Wine hands on the environment, whose paths are of this system.
        command = ["env", "-u", "PYTHONPATH", "-u", "CATCHBOOK_CACHE", WITH_WINDOWS, *place.glob("*.whl")]
        done = subprocess.run([*command, *map(str, words)], capture_output=True, cwd=place, timeout=2 * HUNG)
        text = (done.stdout + done.stderr).decode(errors="replace").replace("\r\n", "\n")
        assert (done.returncode == 0) == ok and "Traceback" not in text, text
        return text

    return running


@pytest.fixture(scope="module")
def windows(python):
    return lambda *words, **options: python("-m", "catchbook", *words, **options)


@pytest.fixture(scope="module")
def assessed(place, windows):
    windows(*ASSESS, "-o", ON_WINDOWS)
    return place / ON_WINDOWS


@pytest.fixture(scope="module")
def on_linux(place):
    catchbook(*ASSESS, "-o", "linux", cwd=place)
    return place / "linux"


def test_a_book_in_persian_is_read_as_on_linux(place, windows):
    rows = "".join(f"کیلکا,{year},{year - 1900}\n" for year in range(2000, 2012))
    (place / "صید.csv").write_text(f"stock,year,catch (t)\n{rows}", encoding="utf-8")
    assert windows("read", "صید.csv") == catchbook("read", "صید.csv", cwd=place).stdout


@pytest.mark.parametrize("saved", [as_ods, as_xls, as_xlsx])
def test_a_workbook_is_read_as_on_linux(place, windows, saved):
    (place / "book").write_bytes(saved([["year", "catch (t)"], *([2000 + i, 100 + i] for i in range(12))]))
    assert windows("read", "book") == catchbook("read", "book", cwd=place).stdout


def test_the_examples_are_made_and_pass_their_check(place, windows):
    windows("init", "examples")
    assert (place / "examples/resources/kilka.csv").read_bytes() == KILKA.read_bytes()
    windows("check", "examples")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_fit_and_advise_give_linuxs_figures(python):
    code = (
        "import catchbook as c; table = c.read('kilka.csv');"
        " print([float(c.fit(table, 'schaefer_eq').curve.msy[0]), float(c.advise(table).catch)])"
    )
    msy, advice = json.loads(python("-W", "ignore", "-c", code).splitlines()[-1])
    assert msy == pytest.approx(fit(read(KILKA), "schaefer_eq").curve.msy[0], rel=1e-9)
    assert advice == pytest.approx(advise(read(KILKA)).catch, rel=0.05)


def test_assess_gives_linuxs_figures_within_sampling_error(assessed, on_linux):
    """Two medians of 400 independent draws differ by 2.3% of the 95% range. Three times that is allowed."""
    ours, of_linux = estimates(assessed), estimates(on_linux)
    assert ours.keys() == of_linux.keys()
    # As in test_papers.py.
    assert ours["kilka", "schaefer_eq", "msy"]["value"] == pytest.approx(22883.3, rel=1e-3)
    far = {}
    for key, row in of_linux.items():
        if key[2] == "msy" and key[1] not in SAMPLED:
            expected = pytest.approx(row["value"], rel=1e-3)
        elif row["lower"] is not None and row["upper"] is not None:
            expected = pytest.approx(row["value"], rel=1e-4, abs=0.07 * (row["upper"] - row["lower"]))
        else:
            expected = pytest.approx(row["value"], rel=0.07, abs=0.07)
        if ours[key]["value"] != expected:
            far[key] = ours[key]["value"], row["value"]
    assert not far


def test_a_second_run_has_nothing_to_do(assessed, windows):
    def times():
        return {name: (assessed / name).stat().st_mtime_ns for name in before if "stocks" in name.parts}

    before = result_files(assessed)
    written = times()
    windows("run", ON_WINDOWS)
    assert written and times() == written and result_files(assessed) == before


def test_each_system_verifies_the_results_of_both(assessed, on_linux, windows):
    assert "match" in windows("verify", ON_WINDOWS) and "match" in windows("verify", on_linux.name)
    assert "match" in catchbook("verify", assessed).stdout


def test_verify_finds_an_edited_result(assessed, place, windows):
    edited = shutil.copytree(assessed, place / "edited") / "results/estimates.csv"
    edited.write_bytes(edited.read_bytes().replace(b"1", b"2"))
    assert "results/estimates.csv" in windows("verify", "edited", ok=False)


def test_diff_says_what_it_says_on_linux(assessed, on_linux, place, windows):
    printed = catchbook("diff", on_linux.name, ON_WINDOWS, cwd=place).stdout.partition("The steps are in")[0]
    assert printed.strip() and printed in windows("diff", on_linux.name, ON_WINDOWS)
