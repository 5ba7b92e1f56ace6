"""What must hold on any network, under any workload and policy."""

import os
import pickle
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import netcachesim as ncs
from netcachesim.policies import NoCache, Periodic
from tests.engine.scenarios import Fickle, cases, networks, workloads
from tests.support import Probe

COUNTS = {
    "hit": "hits",
    "partial_hit": "partial_hits",
    "delayed_hit": "delayed_hits",
    "neighbour_hit": "neighbour_hits",
    "miss": "misses",
    "unfinished": "unfinished",
}
some, many = settings(max_examples=15), settings(max_examples=35)


def radio_of(request, network):
    """The node whose radio delivered this request."""
    if request.outcome in ("hit", "delayed_hit"):
        return request.source
    return "macro" if request.outcome == "miss" and network.misses == "direct" else request.station


def bytes_by_link(result, *kinds):
    rows = result.links[result.links.kind.isin(kinds)]
    return rows.groupby(["source", "target"]).bytes.sum().loc[lambda totals: totals != 0].to_dict()


def extremes(quantity):
    values = (
        quantity.values if isinstance(quantity, ncs.Series) else [np.inf if quantity is None else quantity]
    )
    return min(values), max(values)


def assert_same(result, tables):
    for name, table in tables.items():
        assert getattr(result, name).equals(table), name


def tables_of(result):
    return {"summary": result.summary, **result.tables()}


@many
@given(cases(dead_links=True))
def test_outcomes_add_up_to_requests(run, case):
    result = case.on(run)
    summary, requests = result.summary, result.requests
    assert summary[list(COUNTS.values())].sum() == summary.requests == len(requests)
    assert [summary[key] for key in COUNTS.values()] == [(requests.outcome == name).sum() for name in COUNTS]
    assert requests.latency.isna().equals(requests.outcome == "unfinished")
    assert requests.time.is_monotonic_increasing
    assert requests.time.between(case.options["warmup"] - 1e-9, case.options["duration"], "left").all()


@many
@given(cases(filling=False))
def test_each_link_carries_exactly_what_its_requests_need(run, case):
    result, network = case.on(run), case.network
    parents = {"macro": "origin", **{name: station.parent for name, station in network.stations.items()}}
    down, sideways, backhaul = Counter(), Counter(), 0
    for request in result.requests.itertuples():
        node = radio_of(request, network)
        down[node, "users"] += request.size
        if request.outcome == "neighbour_hit":
            sideways.update({node: request.size, request.source: -request.size})
        elif request.outcome == "miss":
            backhaul += request.size
            while node != request.source:
                down[parents[node], node] += request.size
                node = parents[node]
    assert bytes_by_link(result, "core", "backhaul", "radio") == down
    for (source, target), carried in bytes_by_link(result, "neighbour").items():
        sideways.update({target: -carried, source: carried})
    assert not any(sideways.values())
    assert (result.summary.backhaul_bytes, result.summary.fill_bytes) == (backhaul, 0)


@many
@given(cases(filling=True))
def test_bytes_are_conserved_when_there_are_fills(run, case):
    result, network = case.on(run), case.network
    summary, requests = result.summary, result.requests
    radios, wires = bytes_by_link(result, "radio"), Counter(bytes_by_link(result, "core", "backhaul"))
    assert summary.unfinished == 0
    assert sum(radios.values()) == requests["size"].sum()
    assert summary.backhaul_bytes - summary.fill_bytes == pytest.approx(
        requests["size"][requests.outcome == "miss"].sum()
    )

    stations, direct = network.stations, radios.get(("macro", "users"), 0)
    into = {name: wires[station.parent, name] for name, station in stations.items()}
    below_macro = direct + sum(into[name] for name in stations if stations[name].parent == "macro")
    assert wires["origin", "macro"] >= below_macro - 1e-9  # A cancelled fill may have got no further.
    serving = {name for reach in network.users for name in reach}
    came_down = direct + sum(into[name] for name in serving)
    if serving.isdisjoint(station.parent for station in stations.values()):
        assert summary.backhaul_bytes == pytest.approx(came_down)
    else:
        assert summary.backhaul_bytes <= came_down + 1e-9


@many
@given(networks(), workloads())
def test_a_link_carries_what_its_busy_time_allows_while_fills_are_cancelled(run, network, workload):
    result = run(network, workload, Periodic(Fickle(), ncs.solvers.Greedy()), slot_length=0.4, duration=15)
    assert result.summary.unfinished == 0
    for (kind, source, target), rows in result.links.groupby(["kind", "source", "target"]):
        if kind in ("core", "backhaul"):
            rate = (network.core if kind == "core" else network.stations[target].backhaul).rate
            if isinstance(rate, float):
                worked = rate / 8 * (rows.utilisation @ rows.length)
                # A pipelined link works ahead of the one before it, and a cancellation wastes that work.
                if source == "origin" or network.forwarding == "store-and-forward":
                    assert rows.bytes.sum() == pytest.approx(worked, abs=1e-6)
                assert rows.bytes.sum() <= worked + 1e-6


@many
@given(cases())
def test_no_cache_overflows(run, case):
    sizes, stations = case.workload.catalog.sizes, case.network.stations
    probe = Probe(
        lambda sim: [sizes[list(sim.held(name))].sum() for name in stations], *np.arange(0, 20, 0.125)
    )
    case.on(run, processes=[probe.process])
    assert (np.max(probe.seen, axis=0) <= [station.cache for station in stations.values()]).all()


@many
@given(cases())
def test_no_latency_is_below_that_of_a_hit_on_an_idle_radio(run, case):
    network = case.network
    radios = {"macro": network.macro_radio, **{name: each.radio for name, each in network.stations.items()}}

    def fastest(radio, size):
        return 2 * extremes(radio.delay)[0] + 8 * size / extremes(radio.rate)[1]

    for request in case.on(run).requests.itertuples():
        assert request.latency >= fastest(radios[radio_of(request, network)], request.size) - 1e-9


@some
@given(cases())
def test_each_users_kth_request_is_for_the_same_content_under_every_policy(run, case):
    case.options["warmup"] = 0
    asked = [case.on(run, policy).requests for policy in (case.policy, NoCache())]
    for user in set(asked[0].user):
        ours, bare = (table.content[table.user == user].tolist() for table in asked)
        both = min(len(ours), len(bare))
        assert ours[:both] == bare[:both]


@some
@given(cases())
def test_a_run_changes_none_of_its_parts(run, case):
    before = pickle.dumps(case)
    first = case.on(run)
    assert pickle.dumps(case) == before
    assert_same(case.on(run), tables_of(first))


ELSEWHERE = """
import pickle, sys
from tests.engine.test_properties import tables_of
run, drawn = pickle.load(sys.stdin.buffer)
pickle.dump([tables_of(case.on(run)) for case in drawn], sys.stdout.buffer)
"""


def test_a_seed_gives_the_same_tables_in_another_process(run):
    drawn = []

    @some
    @given(cases())
    def collect(case):
        drawn.append(case)

    collect()
    other = subprocess.run(
        [sys.executable, "-c", ELSEWHERE],
        input=pickle.dumps((run, drawn)),
        stdout=subprocess.PIPE,
        cwd=Path(__file__).parents[2],
        env={**os.environ, "PYTHONHASHSEED": "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"},
        check=True,
    )
    for case, tables in zip(drawn, pickle.loads(other.stdout), strict=True):
        assert_same(case.on(run), tables)


def test_another_seed_gives_other_requests(run):
    network = ncs.Network()
    network.add_users(3, [])
    catalog = ncs.Catalog.equal(100, 1)
    for workload in (
        ncs.workloads.Poisson(catalog, ncs.Zipf(0), 1),
        ncs.workloads.Viewers(catalog, ncs.Zipf(0), 8),
        ncs.workloads.Replay(pd.DataFrame({"time": range(30), "content": 0})),
    ):
        one, other = (run(network, workload, NoCache(), seed, duration=20).requests for seed in (0, 1))
        assert not one.equals(other)
