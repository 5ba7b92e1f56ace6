"""The eviction rules, against hand work, brute force, theory and a plain second implementation."""

from functools import cache

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import ARC, GDSF, S3FIFO, SLRU, Belady, Random, Sieve, WTinyLFU, by_name
from tests.engine.scenarios import REACTIVE
from tests.support import link, one_cell, replay, viewers


def hits(run, policy, room, contents, size=1):
    """ "h" for each hit, and "." for each miss."""
    result = run(one_cell(room), replay(*enumerate(contents), size=size), policy)
    return "".join("h" if outcome == "hit" else "." for outcome in result.requests.outcome)


def drawn(seed, contents, count):
    return (np.random.default_rng(seed).random(count) ** 2 * contents).astype(int).tolist()


def test_sieve_keeps_its_hand_where_it_stopped(run):
    # "d" evicts "b", and the hand stays past "a", which outlives "c" and "d" though it is unmarked.
    assert hits(run, Sieve(), 3, "abcadefa") == "...h...h"


def test_slru_protects_what_was_hit_from_a_scan(run):
    assert hits(run, SLRU(protected=0.5), 4, "aabbwxyzab") == ".h.h....hh"
    # A third protected content sends "a" back on probation, and the scan takes it.
    assert hits(run, SLRU(protected=0.5), 4, "aabbccxyab") == ".h.h.h...h"


def test_gdsf_prefers_small_contents_and_does_not_admit_its_own_victim(run):
    sizes = {"s": 1, "m": 4, "L": 8, "n": 2, "o": 4}
    assert hits(run, GDSF(), 10, "smLLsm", sizes) == "....hh"
    assert hits(run, GDSF(), 10, "smnosnm", sizes) == "....hh."


def test_s3fifo_works_in_a_cache_too_small_for_its_small_queue(run):
    assert hits(run, S3FIFO(), 2, "aabb") == ".h.h"


def test_w_tinylfu_keeps_frequent_contents_through_a_scan(run):
    assert hits(run, WTinyLFU(), 3, "abababuvwxyzab")[-2:] == "hh"
    # One that is asked for only as often does not get in.
    assert hits(run, WTinyLFU(), 2, "abca") == "...h"
    # A content that is asked for more often than they were gets in.
    assert hits(run, WTinyLFU(), 3, "abab" + "cucvcwcxcyc")[-1] == "h"


def arc_by_cases(contents, c):
    """ARC case by case, in the terms of Megiddo and Modha. Lists run from least to most recent."""
    t1, t2, b1, b2, p, out = [], [], [], [], 0, ""

    def replace(x):
        if t1 and (len(t1) > p or (x in b2 and len(t1) == p)):
            b1.append(t1.pop(0))
        else:
            b2.append(t2.pop(0))

    for x in contents:
        out += "h" if x in t1 + t2 else "."
        if x in b1 + b2:
            p = min(c, p + max(len(b2) / len(b1), 1)) if x in b1 else max(0, p - max(len(b1) / len(b2), 1))
            replace(x)
        if x in t1 + t2 + b1 + b2:
            next(each for each in (t1, t2, b1, b2) if x in each).remove(x)
            t2.append(x)
            continue
        if len(t1) == c:
            t1.pop(0)
        elif len(t1 + b1) == c:
            b1.pop(0)
            replace(x)
        elif len(t1 + t2 + b1 + b2) >= c:
            if len(t1 + t2 + b1 + b2) == 2 * c:
                b2.pop(0)
            replace(x)
        t1.append(x)
    return out


@pytest.mark.parametrize("seed", range(4))
def test_arc_on_equal_sizes_is_the_plain_algorithm(run, seed):
    contents = drawn(seed, 25, 600)
    assert hits(run, ARC(), 3 + 2 * seed, contents) == arc_by_cases(contents, 3 + 2 * seed)


@pytest.mark.parametrize("seed", range(4))
def test_belady_has_the_fewest_misses_of_any_rule_that_admits_all(run, seed):
    contents = drawn(seed, 7, 40)

    @cache
    def fewest(step, held):
        if step == len(contents):
            return 0
        x = contents[step]
        choices = [held] if x in held or len(held) < 3 else [held - {victim} for victim in held]
        return (x not in held) + min(fewest(step + 1, kept | {x}) for kept in choices)

    assert hits(run, Belady(), 3, contents).count(".") == fewest(0, frozenset())


def test_belady_looks_at_its_own_stations_future_and_is_marked_as_an_oracle(run):
    network = one_cell(2)
    network.add_station("b", 2)
    rows = [(0, "x"), (1, "y"), (2, "z"), (3, "x", "b"), (4, "y"), (5, "x")]
    result = run(network, replay(*rows, size=1), Belady())
    assert result.requests.outcome.tolist()[-2:] == ["hit", "miss"]
    assert result.oracle


def test_belady_refuses_a_future_that_it_cannot_know():
    with pytest.raises(ncs.InputError, match="depend on the run"):
        ncs.Scenario(one_cell(10), viewers(), Belady(), duration=10)
    network = one_cell(10)
    network.add_station("b", 10, "a")
    with pytest.raises(ncs.InputError, match="other caches take some"):
        ncs.Scenario(network, replay((0, "x")), Belady())


def test_random_eviction_hits_as_gelenbes_product_form_says(run):
    # A set of two contents is held with a chance in proportion to the product of their popularities.
    p = np.array([0.6, 0.25, 0.1, 0.05])
    pairs = np.triu(np.outer(p, p), 1)
    expected = (pairs * (p[:, None] + p)).sum() / pairs.sum()
    demand = ncs.workloads.Poisson(ncs.Catalog.equal(4, 1), p, 1)
    assert run(one_cell(2), demand, Random(), duration=3e4).summary.hit_ratio == pytest.approx(
        expected, abs=0.01
    )


@pytest.mark.parametrize("rule", [*REACTIVE, "belady"])
def test_a_rule_copes_with_sizes_from_tiny_to_too_large(run, rule):
    sizes = np.array([0.1, 0.3, 1, 2, 7, 9.9, 10, 11] * 3)
    demand = ncs.workloads.Poisson(ncs.Catalog(sizes), ncs.Zipf(0.3), 10)
    held = []

    def watch(sim):
        while True:
            held.append(sizes[list(sim.held("a"))].sum())
            yield sim.env.timeout(1)

    result = run(one_cell(10, link(100)), demand, by_name(rule), duration=100, processes=[watch])
    assert 0 < max(held) <= 10 + 1e-9
    assert result.summary.hits > 0
