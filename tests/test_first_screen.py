"""What the first screen says of the ensemble: what it tells, what it cannot, and what it asks."""

import re
import tomllib

import numpy as np
import pytest
from helpers import ROOT, catchbook, estimates, make_folder, rng, rounded_rows, summary, text_of

from catchbook._files import read_table
from catchbook._models.curve import Estimate
from catchbook._report.first_screen import action_in_words, against_the_quota
from catchbook._report.state import state_in_words
from catchbook._report.status import status_in_words
from catchbook._report.track_record import cross_check_sentence

FALLEN = np.interp(range(40), [0, 12, 18, 26, 39], [200, 1000, 900, 120, 100]).round()
RECORD = tomllib.loads((ROOT / "src/catchbook/_report/track_record.toml").read_text())["ensemble"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    rows = rounded_rows("depleted", 1, history="rising", peak_effort=1.9)
    rows += [
        {"stock": "flat", "year": 2000 + i, "catch": 500 + 20 * (i % 3), "effort": 50} for i in range(15)
    ]
    for name in ("fallen", "answered"):
        rows += [{"stock": name, "year": 1985 + i, "catch": catch} for i, catch in enumerate(FALLEN)]
    stocks = {"answered": {"catch_fell_because": "fewer fish", "name": "Bay shrimp", "robustness": False}}
    rows += rounded_rows("units", 1, history="rising", peak_effort=1.9)
    stocks["units"] = {"k_low": 80, "k_high": 120, "settled": "capacity out of scale: k"}
    made = make_folder(tmp_path_factory.mktemp("first"), rows, models=["ensemble"], stocks=stocks)
    catchbook("run", made)
    return made


def first_screen(folder, stock, until="</header>"):
    page = (folder / f"results/stocks/{stock}/report.html").read_text(encoding="utf-8")
    return text_of(page[page.index("<header") : page.index(until)])


def for_the_decider(folder, stock):
    return first_screen(folder, stock, "<h2><bdi>Data<")


@pytest.mark.slow
@pytest.mark.parametrize("stock", ["depleted", "flat", "fallen", "units"])
def test_the_first_screen_is_short_and_plain_and_the_brief_says_the_same(folder, stock):
    text, brief = first_screen(folder, stock), text_of(folder / f"results/stocks/{stock}/brief.html")
    page = (
        (folder / f"results/stocks/{stock}/report.html").read_text(encoding="utf-8").partition("</header>")[0]
    )
    assert (page.count("<svg"), page.count("<table")) == (1, 1) and 1 <= page.count("<li>") <= 3
    assert len(text.split()) < 230 and not re.search("<code>|<sub>", page)
    assert text.partition("Data used: ")[2].partition(". ")[2].partition(" All the warnings")[0] in brief


@pytest.mark.slow
def test_the_first_screen_says_what_to_do_and_why_with_the_projected_risks(folder):
    text, row = first_screen(folder, "depleted"), summary(folder)["depleted"]
    catch, cut = re.search(r"Cut the catch to ([\d,]+) t in \d+ \((\d+)% less", text).groups()
    assert float(catch.replace(",", "")) == pytest.approx(row["advice_catch"], rel=0.005)
    assert int(cut) == round(100 - 100 * row["advice_catch"] / row["catch_now"])
    assert re.search("because the stock was (very likely|probably) .*fished too hard", text)
    assert "Indicative" not in text and "Indicative only" in first_screen(folder, "flat")
    last = {
        projected["option"]: projected
        for projected in read_table(folder / "results/stocks/depleted/advice/projections.csv")
    }
    year, *risks = re.search(r"Risk of depletion in (\d+) \D*(\d+)% \D*(\d+)%", text).groups()
    assert int(year) == row["advice_year"] + 9 == last["the advice"]["year"]
    expected = [100 * last[option]["risk"] for option in ("the advice", "current catch")]
    assert list(map(int, risks)) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    "catch, today, start",
    [
        (0, 100, "Close the fishery in 2026"),
        (0, 0, "Close the fishery in 2026"),
        (40, 0, "Allow a catch of 40.0 t in 2026"),
        (100.2, 100, "Keep the catch at 100 t in 2026, as in 2024"),
        (103, 100, "Keep the catch about level, at 103 t in 2026 (3% more than in 2024)"),
        (250, 100, "Allow the catch to rise to 250 t in 2026 (150% more than in 2024)"),
        (160, 1000, "Cut the catch to 160 t in 2026 (84% less than in 2024)"),
    ],
)
def test_the_action_follows_from_the_change(catch, today, start):
    assert action_in_words(catch, 2026, today, 2024) == start


@pytest.mark.slow
def test_a_clear_stock_is_accepted_with_the_record_of_its_kind(folder):
    text, row = for_the_decider(folder, "depleted"), summary(folder)["depleted"]
    assert (row["headline"], row["state"]) == ("ensemble", "accepted") and "overfishing" in row["status"]
    assert (
        f"and accepted, were on the right side of BMSY {RECORD['accepted']['side']:.0%} of the time" in text
    )
    assert f"(a guess with no data: {RECORD['accepted']['guess_side']:.0%})" in text
    assert "the weight" in text and "Why did the catches fall" not in text


@pytest.mark.slow
def test_a_range_in_the_wrong_unit_is_not_accepted(folder):
    text = for_the_decider(folder, "units")
    assert "Do not act on these figures yet" in first_screen(folder, "units")
    assert summary(folder)["units"]["state"] == "indicative" and "very likely" not in text
    assert "The settings and the data contradict each other" in text and "k_low and k_high (80 to 120" in text


@pytest.mark.slow
def test_a_flat_series_cannot_tell_and_has_no_status_to_change(folder):
    text, row = for_the_decider(folder, "flat"), summary(folder)["flat"]
    assert 0.25 < estimates(folder)["flat", "headline", "p_b_below_bmsy"]["value"] < 0.75
    assert "The data cannot tell whether the stock was above or below" in text
    assert not re.search("status (changes|survives)", text_of(folder / "results/stocks/flat/report.html"))
    assert "status survives all" in for_the_decider(folder, "depleted")
    assert row["state"] == "indicative" and row["status"].startswith("cannot tell")


@pytest.mark.slow
def test_the_report_asks_why_the_catches_fell_until_a_setting_answers(folder):
    asked, answered = for_the_decider(folder, "fallen"), for_the_decider(folder, "answered")
    assert "Why did the catches fall?" in asked and "set catch_fell_because" in asked
    answers = read_table(folder / "results/stocks/fallen/ensemble/ensemble/answers.csv")
    assert len(answers) == 3
    for row in answers:
        shown = re.search(rf"{row['answer']} {row['weight']:.0%} ([\d.]+) \(", asked)
        assert float(shown[1]) == pytest.approx(row["b_bmsy"], rel=0.05)
    assert "Catch alone cannot tell" in asked and "from catch alone were on the right side" in asked
    assert "Why did the catches fall?" not in answered
    assert "the robustness runs were switched off" in answered
    assert estimates(folder)["answered", "headline", "p_b_below_bmsy"]["value"] > 0.75


@pytest.mark.slow
@pytest.mark.parametrize("stock", ["fallen", "answered"])
def test_no_page_names_a_status_from_catch_alone(folder, stock):
    words = r"depleted|overfish|(below|above) (BMSY|the size)|it is (below|above)|too hard"
    words += "|stock (is|to be) low|status survives"
    for page in ("report", "brief"):
        text = text_of(folder / f"results/stocks/{stock}/{page}.html")
        # A plot's axis has the word, and says nothing by it.
        text = text.replace("Target Depleted", "")
        assert not re.findall(rf".{{0,40}}(?:{words}).{{0,40}}", text, re.I)
    assert summary(folder)[stock]["status"] == "cannot tell from catch alone"
    plot = " ".join(re.findall(r"(?s)<svg.*?</svg>", (folder / "results/index.html").read_text("utf-8")))
    assert 'data-stock="depleted"' in plot and f'data-stock="{stock}"' not in plot


def test_probably_and_very_likely_match_their_probabilities():
    random, seen = rng(), set()
    for _ in range(2000):
        half, small = np.sort(random.beta(0.5, 0.5, 2))
        hard, b, f = random.beta(0.5, 0.5), *np.exp(random.normal(0, 1, 2))
        figures = {"p_b_below_half_bmsy": half, "p_b_below_bmsy": small, "p_f_above_fmsy": hard}
        by_name = {name: Estimate(value) for name, value in (figures | {"b_bmsy": b, "f_fmsy": f}).items()}
        chances = {"far below": half, "below": small, "above": 1 - small}
        chances |= {"fished too hard": hard, "not fished too hard": 1 - hard}
        claims = re.findall(
            rf"(very likely|probably) ({'|'.join(chances)})", state_in_words(by_name, 2024, True)
        )
        for how, what in claims:
            assert chances[what] >= 0.9 if how == "very likely" else 0.66 <= chances[what] < 0.9
        assert all(
            what in dict(map(reversed, claims)) for what in chances if what != "below" and chances[what] > 0.9
        )
        chances = {"depleted": half, "below B_MSY": small, "above B_MSY": 1 - small}
        chances |= {"overfishing": hard, "no overfishing": 1 - hard}
        assert all(chances.get(word, 1) >= 0.66 for word in status_in_words(by_name).split(", "))
        seen.update(claims)
    assert len(seen) == 10


def test_the_warning_on_cross_checks_quotes_the_best_of_their_records():
    records = tomllib.loads((ROOT / "src/catchbook/_report/track_record.toml").read_text())
    quoted = int(re.search(r"more than (\d+)%", cross_check_sentence())[1])
    assert quoted == round(100 * records["fox"]["index"]["held"]) < 100 * RECORD["index"]["held"]


@pytest.mark.parametrize(
    "catch, quota, words",
    [
        (12_250, 17_500, "The advice is 30% below the quota in force, 17,500 t."),
        (1100, 1000, "The advice is 10% above the quota in force, 1,000 t."),
        (1001, 1000, "The advice keeps the quota in force."),
        (500, None, ""),
        (500, 0, ""),
    ],
)
def test_the_advice_is_compared_with_the_quota_in_force(catch, quota, words):
    assert against_the_quota(catch, quota) == words
