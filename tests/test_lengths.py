"""Length samples, from the books' rows to the models, the doubts and the bridge."""

import shutil
import zipfile
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SHARED, catchbook, estimates, make_folder, needs_shared, noisy_stock, rng
from pytest import approx

import catchbook as api
from catchbook._changes.basis import Basis, steps_between
from catchbook._changes.causes import causes_between
from catchbook._changes.refit import Refit
from catchbook._diagnostics import retrospective as peeling
from catchbook._diagnostics.acceptance import all_checks
from catchbook._diagnostics.robustness import changed_data, default_scenarios
from catchbook._files import csv_text, read_table
from catchbook._inputs.folder import read_folder
from catchbook._models.registry import fit_model
from catchbook._remarks import DOUBT, NOTE, WARNING, with_weight
from catchbook._results import StockResults
from catchbook._series.data import StockData
from catchbook._series.ingest import ingest
from catchbook._series.length_samples import lengths_of
from catchbook._series.odd_lengths import check_lengths
from catchbook._series.standardize import standardize
from catchbook._settings.stock import LengthSettings, StockSettings


def sample(counts, year=2020, **labels):
    """Rows as the reader gives them, from the count at each length."""
    blank = {"month": None, "gear": "", "region": "", "sex": "", "width": None, "sample_size": None}
    return [
        blank | {"year": year, "length": length, "count": count, "place": f"{year}/{length}"} | labels
        for length, count in counts.items()
    ]


def caught(year=2020, **by_gear):
    return [{"year": year, "gear": gear, "region": "", "catch": catch} for gear, catch in by_gear.items()]


def landed(years):
    return [{"year": year, "gear": "", "region": "", "catch": 100.0 + year % 7} for year in years]


def measured(years, scale=1, **labels):
    """A hundred fish a year, of 20 to 45 cm."""
    counts = {scale * length: count for length, count in {20: 10, 25: 30, 30: 35, 35: 20, 40: 5}.items()}
    return [row for year in years for row in sample(counts, year, **labels)]


@pytest.mark.parametrize("label, one, other", [("sex", "F", "M"), ("month", 1, 7), ("region", "N", "S")])
@pytest.mark.parametrize(
    "first, second, sizes, size",
    [
        ((20, 60), (10, 10), (None, None), 100),
        ((20, 60), (10, 10), (80, 20), 100),
        ((20, 60), (10, 10), (100, 100), 100),
        ((20, 60), (10, 10), (7, 7), 7),
        ((20, 60), (10, 10), (3, 4), 7),
        ((0.25, 0.75), (0.5, 0.5), (160, 40), 200),
        ((25, 75), (50, 50), (160, 40), 200),
        ((0.2, 0.6), (0.1, 0.1), (200, 200), 200),
        ((0.2, 0.6), (0.1, 0.1), (160, 40), 200),
        ((0.2, 0.6), (0.1, 0.1), (None, None), np.nan),
        ((0.25, 0.75), (10, 10), (80, None), 100),
    ],
)
def test_parts_of_a_sample_are_pooled_by_numbers_of_fish(label, one, other, first, second, sizes, size):
    rows = sample(dict(zip((20, 25), first, strict=True)), sample_size=sizes[0], **{label: one})
    rows += sample(dict(zip((20, 25), second, strict=True)), sample_size=sizes[1], **{label: other})
    lengths, _ = lengths_of(rows, [])
    assert lengths.share == approx([0.3, 0.7]) and lengths.sample_size == approx([size] * 2, nan_ok=True)


def test_shares_of_each_month_over_both_sexes():
    rows = sample({20: 0.9}, month=1, sex="F", sample_size=50) + sample(
        {25: 0.1}, month=1, sex="M", sample_size=50
    )
    rows += sample({20: 0.5}, month=2, sex="F", sample_size=50) + sample(
        {25: 0.5}, month=2, sex="M", sample_size=50
    )
    lengths, _ = lengths_of(rows, [])
    assert lengths.share == approx([0.7, 0.3]) and set(lengths.sample_size) == {100}


@pytest.mark.parametrize(
    "fishing, share, kinds",
    [
        (caught(gillnet=75, line=25, trap=900), 0.75, []),
        (caught(2018, gillnet=60, line=40) + caught(2010, gillnet=1, line=99) + landed([2020]), 0.6, []),
        (caught(gillnet=100, line=0) + caught(2019, gillnet=75, line=25), 0.8, []),
        (landed([2020]), 0.1, ["lengths by sample size"]),
        (caught(nets=75, line=25), 0.1, ["sampled gear without a catch"]),
    ],
)
def test_gears_are_weighted_by_their_catch(fishing, share, kinds):
    rows = sample({20: 10}, gear="Gill Net") + sample({40: 90}, gear="LINE") + sample({30: 0}, gear="trap")
    lengths, remarks = lengths_of(rows, fishing)
    assert lengths.share == approx([share, 1 - share]) and [remark.kind for remark in remarks] == kinds


@pytest.mark.parametrize(
    "counts, widths",
    [
        (dict.fromkeys((10, 12, 14, 16, 20, 24, 28), 9), [2, 2, 2, 4, 4, 4, 4]),
        ({20: 0.5, 25: 0.3, 40: 0.2}, [5, 5, 5]),
        ({20.5: 1, 21: 1, 23.5: 1}, [0.5] * 3),
        ({30: 1, 31: 2, 40: 1, 42: 1, 44: 1}, [1] * 5),
        ({30: 4}, [1]),
    ],
)
def test_widths_come_from_the_spacing(counts, widths):
    assert lengths_of(sample(counts), [])[0].width.tolist() == widths


@pytest.mark.parametrize("seed", range(20))
def test_single_fish_in_any_order_are_the_same_as_their_classes(seed):
    random, fish, classes, means = rng(seed), [], [], {}
    catch = {"line": random.uniform(1, 99), "net": random.uniform(1, 99)}
    for gear in catch:
        drawn = random.gamma(12, random.uniform(2, 5), random.integers(15, 200)).astype(int).tolist()
        fish += [sample({length: 1}, gear=gear, month=int(random.integers(1, 13)))[0] for length in drawn]
        classes += sample(dict.fromkeys(range(150), 0) | dict(Counter(drawn)), gear=gear, width=1)
        means[gear] = np.mean(drawn)
    random.shuffle(fish)
    one, other = (lengths_of(rows, caught(**catch))[0] for rows in (fish, classes))
    assert one.rows() == other.rows()
    assert one.share @ one.length == approx(np.average([*means.values()], weights=[*catch.values()]))


def test_years_are_cut_and_the_lengths_are_stored(tmp_path):
    settings = StockSettings(first_year=1998)
    rows = measured([1990, 1999, 2005, 2009, 2012], gear="007")
    ingested = ingest("stock", landed(range(2000, 2010)), [], settings, lengths=rows)
    years_by_kind = {remark.kind: remark.figures["years"] for remark in ingested.remarks}
    assert years_by_kind == {"lengths before the catches": "1999", "lengths after the catches": "2012"}
    (data := standardize(ingested, settings).data).save(tmp_path / "with")
    assert StockData.load(tmp_path / "with").lengths.rows() == data.lengths.rows()
    assert data.lengths.years.tolist() == [2005, 2009]
    data.until(2004).save(tmp_path / "without")
    assert not (tmp_path / "without/lengths.csv").exists()
    assert StockData.load(tmp_path / "without").lengths is None


def remarks_on(rows, **settings):
    return list(check_lengths(lengths_of(rows, [])[0], rows, LengthSettings(**settings)))


USUAL = measured(range(2015, 2020))


@pytest.mark.parametrize(
    "rows, settings, expected",
    [
        (USUAL, {"linf": 45, "l50": 25}, []),
        (USUAL, {}, []),
        ([], {"linf": 45}, []),
        (USUAL, {"linf": 450}, [("linf against the lengths", DOUBT, "")]),
        (USUAL, {"linf": 45 / 2.54}, [("linf against the lengths", DOUBT, "")]),
        (measured([2019, 2020], 10), {"linf": 45}, [("linf against the lengths", DOUBT, "")]),
        (measured([2020], 1 / 2.54), {"linf": 45}, [("linf high", WARNING, "")]),
        (USUAL, {"linf": 45, "l50": 250}, [("l50 above linf", DOUBT, "")]),
        (USUAL, {"linf": 45, "l50": 45}, [("l50 near linf", WARNING, "")]),
        (USUAL + measured([2020], 10), {"linf": 45}, [("unit of lengths", DOUBT, "2020/200")]),
        (USUAL + measured([2020], 0.1), {"linf": 45}, [("unit of lengths", DOUBT, "2020/2.0")]),
        (USUAL + measured([2019], 10, gear="net"), {"linf": 45}, [("unit of lengths", DOUBT, "2019/200")]),
        (USUAL + measured([2020], 10), {}, [("odd length sample", WARNING, "2020/200")]),
        (USUAL + measured([2019], 0.4, gear="seine"), {"linf": 45}, []),
        (USUAL + sample({450: 1}, 2019), {"linf": 45}, [("impossible length", DOUBT, "2019/450")]),
        (USUAL + sample({450: 1, 30: 9000}, 2019), {"linf": 45}, [("impossible length", NOTE, "2019/450")]),
    ],
)
def test_lengths_that_contradict_linf_or_each_other(rows, settings, expected):
    assert [(remark.kind, remark.weight, remark.place) for remark in remarks_on(rows, **settings)] == expected


@needs_shared
def test_real_stocks_stop_only_with_a_wrong_linf():
    table = read_table(SHARED / "lengths/lengths.csv")
    for stock in read_table(SHARED / "lengths/stocks.csv"):
        rows = [
            sample({row["length_cm"]: row["proportion"]}, row["year"], width=row["width_cm"])[0]
            for row in table
            if row["stock"] == stock["stock"]
        ]
        lengths, _ = lengths_of(rows, [])
        for year in {*lengths.years[:3], lengths.years[-1]}:
            for times in (0.1, 0.85, 1.15, 10):
                settings = LengthSettings(linf=times * stock["linf_cm"], l50=stock["l50_cm"])
                doubts = with_weight(check_lengths(lengths.within(0, year), rows, settings), DOUBT)
                kinds = {"linf against the lengths"} & {doubt.kind for doubt in doubts}
                assert kinds if times in (0.1, 10) else not doubts, (stock["stock"], year, times)


@pytest.fixture(scope="module")
def without_index():
    data, settings = noisy_stock().data, StockSettings(linf=45)
    lengths, _ = lengths_of(measured(data.years[-5:].tolist()), [])
    data = StockData(data.years, data.catch, np.full(len(data.years), np.nan), lengths=lengths)
    return fit_model("ensemble", data, settings, 1, refit=True), data, settings


def test_a_peel_sees_no_later_lengths_and_needs_no_index(without_index, monkeypatch):
    (fit, data, settings), seen = without_index, []

    def watched(model, cut, *others, **options):
        seen.append((cut.years[-1], cut.lengths.years[-1]))
        return fit_model(model, cut, *others, **options)

    monkeypatch.setattr(peeling, "fit_model", watched)
    peels = peeling.retrospectives({"ensemble": fit}, data, settings, 1)
    assert seen == [(data.years[-1] - back,) * 2 for back in (1, 2, 3, 4)]
    checks = all_checks({"ensemble": fit}, data, {}, peels.checks)["ensemble"]
    (check,) = (check for check in checks if check.name == "retrospective")
    assert "4 of 4 peels converged" in check.detail


def test_robustness_runs_keep_the_lengths_and_vary_linf(without_index):
    fit, data, settings = without_index
    runs = default_scenarios(fit, data, settings)
    assert sorted({settings.with_priors(run.priors).linf for run in runs}) == approx([40.5, 45, 49.5])
    assert all(changed_data(data, run, settings).lengths is data.lengths for run in runs)
    plain = replace(data, lengths=None)
    refit = fit_model("ensemble", plain, settings, 1, refit=True)
    assert not any("linf" in run.priors for run in default_scenarios(refit, plain, settings))


def basis(lengths, last=2019, **settings):
    tables = {"fishing": landed(range(2000, last + 1)), "indices": [], "samples": [], "money": []}
    return Basis(tables, "", StockSettings(**settings), 1, lengths)


@pytest.mark.parametrize(
    "old, new, steps",
    [
        (basis(USUAL), basis([row | {"place": "moved"} for row in USUAL[::-1]]), []),
        (basis([]), basis(USUAL, linf=45), ["lengths"]),
        (basis(USUAL, linf=45), basis(USUAL, linf=50), ["settings"]),
        (basis(USUAL, linf=45), basis(USUAL[1:], linf=50), ["lengths", "settings"]),
        (basis(USUAL), basis(USUAL + measured([2020]), 2020), ["new year", "lengths"]),
        (basis(USUAL), basis(USUAL[:-5], last_year=2018), ["settings"]),
        (basis(USUAL[:-5], last_year=2018), basis(USUAL), ["settings"]),
    ],
)
def test_lengths_have_their_own_step_in_the_bridge(old, new, steps):
    assert [name for name, _ in steps_between(old, new)] == steps


def test_the_example_reads_with_no_complaint():
    inputs = read_folder(ROOT)
    stock = inputs.stocks["yellowtail-snapper"]
    assert stock.has == {"catch", "index", "lengths"} and not stock.problems and not stock.all_remarks
    assert stock.standard.data.lengths.years.tolist() == list(range(1984, 2023))


CATCH = pd.DataFrame(
    {"stock": "bream", "year": year, "gear": gear, "catch (t)": tonnes + year % 7}
    for year in range(2000, 2020)
    for gear, tonnes in (("line", 30), ("net", 90))
)
LENGTHS = pd.DataFrame(
    measured(range(2016, 2020), gear="line", sex="female", sample_size=12)
    + measured(range(2016, 2020), 0.8, gear="line", sex="male", sample_size=9)
    + measured([2018, 2019], 0.9, gear="net", sex="female", sample_size=5)
)[["year", "gear", "sex", "length", "count", "sample_size"]]
SETTINGS = {"linf": 45, "group": "snapper", "models": ["ensemble"], "robustness": False}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = make_folder(tmp_path_factory.mktemp("lengths"), CATCH.to_dict("records"), **SETTINGS)
    book = LENGTHS.rename(columns={"length": "length (cm)"}).assign(stock="bream")
    (folder / "resources/lengths.csv").write_text(csv_text(book.to_dict("records")))
    catchbook("run", folder)
    return folder


@pytest.mark.slow
def test_python_and_the_bridge_give_the_workflows_figures(finished):
    ran = {name: row["value"] for (_, model, name), row in estimates(finished).items() if model == "headline"}
    fitted = api.fit(CATCH, "ensemble", lengths=LENGTHS, **SETTINGS)
    assert fitted.estimates.loc["b_bmsy", "value"] == approx(ran["b_bmsy"])
    assert api.advise(CATCH, lengths=LENGTHS, **SETTINGS).catch == approx(ran["advice_catch"])
    assert Refit(Basis.stored(finished, "bream")).figures()["b_bmsy"] == approx(ran["b_bmsy"])


def test_a_doubt_stops_python_until_it_is_settled():
    with pytest.raises(api.InputError, match=r"450 cm.*`settled: \[linf against the lengths: 450 cm\]`"):
        api.fit(CATCH, "ensemble", lengths=LENGTHS, linf=450)
    assert api.fit(
        CATCH, "ensemble", lengths=LENGTHS, linf=450, settled="linf against the lengths: 450 cm"
    ).curve


@pytest.mark.slow
def test_a_bundle_holds_the_lengths(finished, tmp_path):
    results = StockResults(finished / "results/stocks/bream")
    assert results.table("ingest/lengths")[0]["place"].startswith("lengths.csv, row 2")
    with zipfile.ZipFile(results.folder / "bundle.zip") as bundle:
        bundle.extractall(tmp_path)
    stock = read_folder(tmp_path).stocks["bream"]
    assert not stock.problems and stock.settings.linf == 45
    assert stock.standard.data.lengths.rows() == results.data.lengths.rows()


@pytest.mark.slow
def test_diff_tells_of_changed_samples(finished, tmp_path):
    new = StockResults(finished / "results/stocks/bream")
    old = StockResults(shutil.copytree(new.folder, tmp_path / "bream"))
    rows = [row for row in new.table("ingest/lengths") if row["year"] < 2019]
    rows[0]["count"] += 1
    (old.folder / "ingest/lengths.csv").write_text(csv_text([*rows, rows[0] | {"year": 2010}]))
    assert list(causes_between(old, new, *[{"headline": "ensemble"}] * 2)) == [
        "Dropped length samples (line): 2010.",
        "New length samples (line): 2019.",
        "New length samples (net): 2019.",
        "Revised length samples (line): 2016.",
    ]


def problems_of(folder, lengths, catch=CATCH, **settings):
    folder = make_folder(folder, catch.to_dict("records"), **SETTINGS | settings)
    (folder / "resources/lengths.csv").write_text(lengths.replace("|", "\n"))
    (stock,) = read_folder(folder).stocks.values()
    return " ".join(stock.problems), stock.remarks


@pytest.mark.parametrize(
    "year, fish, settings, stops",
    [
        (2018, 50, {}, True),
        (2018, 4, {}, False),
        (1900, 50, {}, False),
        (2018, 50, {"linf": None}, False),
        (2018, 50, {"settled": ["large plus group: 2018"]}, False),
    ],
)
def test_a_large_plus_group_is_a_doubt(tmp_path, year, fish, settings, stops):
    book = f"Year,Length (cm),n|{year},25-29,40|{year},30-34,60|{year},35+,{fish}"
    problems, _ = problems_of(tmp_path, book, **settings)
    assert bool(problems) == stops
    assert not stops or ("33% of the fish of 2018" in problems and "[large plus group: 2018]" in problems)


@pytest.mark.parametrize(
    "share, gear, settings, weights",
    [
        (0.02, "Trap", {}, [DOUBT]),
        (0.3, "Trap", {}, [WARNING]),
        (0.6, "Trap", {}, []),
        (0.02, "", {}, []),
        (0.02, "Trap", {"linf": None}, []),
    ],
)
def test_samples_of_minor_gears_say_their_share(tmp_path, share, gear, settings, weights):
    parts = [("Trap", share), ("Line", 1 - share)]
    catch = pd.concat(
        pd.DataFrame({"year": range(2000, 2020), "gear": name, "catch (t)": np.arange(80, 100) * fraction})
        for name, fraction in parts
    )
    book = f"Year,Gear,Length (cm),n|2018,{gear},25,40|2018,{gear},30,60|2018,{gear},35,9"
    problems, remarks = problems_of(tmp_path, book, catch, **settings)
    on_gears = [remark for remark in remarks if remark.kind == "lengths of minor gears"]
    assert [remark.weight for remark in on_gears] == weights and bool(problems) == (DOUBT in weights)
    assert all(f"{share:.0%} of the catch" in remark.text for remark in on_gears)
