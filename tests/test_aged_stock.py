"""The simulator with ages, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from catchbook._simulate.ages import LARGEST_F, Biology
from catchbook._simulate.fishery import FLAWS, HISTORIES, _recruitment_deviations, follow, random_fishery

KNIFE_EDGE = 1e-3


@pytest.mark.parametrize("f, first", [(0.05, 1), (0.3, 3), (1.2, 5)])
def test_yield_per_recruit_is_beverton_and_holts_series(f, first):
    m, k = 0.2, 0.25
    biology = Biology(m, k, 4, selected_at=first - 0.5, steepness=0.7, spread=KNIFE_EDGE)
    # The cube of von Bertalanffy's length has four terms, and each sums as a geometric series.
    series = sum(
        factor * np.exp(-n * k * first) / (1 - np.exp(-f - m - n * k))
        for n, factor in enumerate((1, -3, 3, -1))
    )
    expected = np.exp(-m * (first - 1)) * f / (f + m) * (1 - np.exp(-f - m)) * series
    assert biology.catch(biology.per_recruit(f), f) == approx(expected, rel=1e-5)


@pytest.mark.parametrize("steepness", [0.4, 0.6, 0.8])
def test_msy_of_fish_that_are_all_alike(steepness):
    # With one weight and short steps, Y = F B0 (c M / (M + F) - 1) / (c - 1), c being the compensation ratio.
    m, ratio = 0.004, 4 * steepness / (1 - steepness)
    biology = Biology(m, 50, 0, 0, steepness, unfished=1000, spread=KNIFE_EDGE)
    root = ratio**0.5
    assert biology.f_msy == approx(m * (root - 1), rel=0.01)
    assert biology.at_msy.spawners == approx(1000 / (root + 1), rel=0.01)
    assert biology.at_msy.catch == approx(m * 1000 * (root - 1) / (root + 1), rel=0.01)


def test_steepness_is_the_recruitment_at_a_fifth_of_the_unfished_stock():
    biology = Biology(0.2, 0.2, 5, 4, steepness=0.65)
    unfished = biology.equilibrium(0).numbers
    assert biology.spawners(unfished) == approx(biology.unfished)
    assert biology.next_year(unfished / 5, 0)[0] == approx(0.65 * unfished[0])


@pytest.mark.parametrize("seed", range(8))
def test_fishing_year_by_year_converges_to_msy_and_no_other_f_gives_more(seed):
    biology, caught = random_fishery(seed).biology, {}
    for share in (0.85, 1, 1.15):
        numbers, f = biology.equilibrium(0).numbers, share * biology.f_msy
        for _ in range(800):
            numbers = biology.next_year(numbers, f)
        caught[share] = biology.catch(numbers, f)
    assert caught[1] == approx(biology.at_msy.catch, rel=1e-4) and caught[1] == max(caught.values())


def test_a_quota_is_taken_unless_the_stock_cannot_give_it():
    fishery = random_fishery(3)
    fishery.take(0.1 * fishery.msy)
    most = fishery.biology.catch(fishery.numbers, LARGEST_F)
    fishery.take(1000 * fishery.msy)
    assert fishery.catch[-2:] == approx([0.1 * fishery.msy, most])


def test_recruitment_has_the_mean_spread_and_memory_asked_for():
    deviations = _recruitment_deviations(0.5, 0.6, 50_000, np.random.default_rng(1))
    logs = np.log(deviations)
    assert (deviations.mean(), logs.std(), np.corrcoef(logs[1:], logs[:-1])[0, 1]) == approx(
        (1, 0.5, 0.6), abs=0.02
    )


def test_each_flaw_bends_the_index_as_it_says():
    def index(flaw):
        fishery = replace(random_fishery(0), flaw=flaw, is_cpue=False, index_error=np.ones(99))
        return np.array([row["index"] for row in fishery.book()])

    unbiased = index("sound")
    assert index("hyperstable") == approx(unbiased**0.7)
    assert index("creeping") == approx(unbiased * 1.015 ** np.arange(len(unbiased)))
    assert 8 <= sum(list(row.values())[2] > 0 for row in random_fishery(3).book()) <= 12


def test_forty_seeds_cover_every_kind():
    kinds = {(f.history, f.flaw, f.is_harsh) for f in map(random_fishery, range(7, 47))}
    assert len(kinds) == len(HISTORIES) * len(FLAWS) * 2


def test_the_measures_of_rules_whose_outcome_is_known():
    seen = []

    def swinging(fishery, quota):
        seen.append((fishery.book()[-1]["year"], quota))
        return 0.0 if quota else 0.25 * fishery.msy

    assert follow(0, swinging).change == approx(0.25)
    assert [year for year, _ in seen] == list(range(2024, 2044)) and seen[0][1] is None
    closed, emptied = follow(0, lambda *_: 0.0), follow(0, lambda *_: 1e12)
    assert (closed.risk, closed.catch, emptied.risk) == (0, 0, 1)

    def knowing(fishery, quota):
        ahead = replace(fishery, catch=list(fishery.catch), spawners=[], fishable=[])
        ahead.take(fishery.catch[-1] if quota is None else quota)
        return ahead.biology.catch(ahead.numbers, ahead.biology.f_msy)

    assert follow(1, knowing).catch == approx(1)


@pytest.mark.parametrize("f", [0.02, 0.1])
def test_the_mean_length_of_the_catch_is_beverton_and_holts(f):
    # Deaths and growth are slow, so that yearly steps are nearly continuous.
    m, k, edges = 0.03, 0.02, np.linspace(0, 2, 2001)
    biology = Biology(m, k, 30, selected_at=30.5, steepness=0.7, spread=KNIFE_EDGE)
    numbers, lc = biology.at_length(biology.caught(biology.per_recruit(f), f), edges), 1 - np.exp(-30.5 * k)
    assert np.average(edges[:-1], weights=numbers) == approx((k + (f + m) * lc) / (k + f + m), rel=0.005)


def test_only_a_fished_year_has_lengths():
    fishery = random_fishery(1)
    last = fishery.year - 1
    fishery.take(0)
    fishery.take(fishery.msy)
    assert sorted({row["year"] for row in fishery.lengths})[-2:] == [last, last + 2]
    assert sum(row["count"] for row in fishery.lengths if row["year"] == last) == fishery.sampling.size
