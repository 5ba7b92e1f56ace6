"""Parts for scenarios that are small enough to work out by hand. Speeds here are bytes a second."""

import numpy as np
import pandas as pd
import pytest

import netcachesim as ncs

ENGINES = ["simpy", "compiled"]


class Runner:
    """Builds a scenario and runs it on one engine."""

    def __init__(self, engine):
        self.engine = engine

    def __call__(self, network, workload, policy, seed=0, keep_requests=True, **options):
        scenario = ncs.Scenario(network, workload, policy, **options)
        return scenario.run(seed=seed, engine=self.engine, keep_requests=keep_requests)


@pytest.fixture(scope="session", params=ENGINES)
def run(request):
    return Runner(request.param)


def link(speed=None, delay=0, queue="shared", cost=0):
    rate = speed if speed is None or isinstance(speed, ncs.Series) else 8 * speed
    return ncs.Link(rate, delay, queue, cost)


def speeds(times, values, period):
    return ncs.Series(times, 8 * np.asarray(values), period)


def one_cell(cache=0, backhaul=None, radio=None, users=1, **options):
    """A network with the one station "a"."""
    network = ncs.Network(**options)
    network.add_station("a", cache, backhaul=backhaul or link(), radio=radio or link())
    network.add_users(users, "a")
    return network


def replay(*rows, size=10):
    """Rows are (time, content), asked at "a", or (time, content, station). `size` may map content to size."""
    frame = pd.DataFrame([(*row, "a")[:3] for row in rows], columns=["time", "content", "station"])
    return ncs.workloads.Replay(
        frame.assign(size=frame.content.map(size) if isinstance(size, dict) else size)
    )


def staged(*rows, sizes=(10, 10, 10), end=None):
    """Like `replay`, for contents 0, 1, ... that keep their numbers, and rows that keep their times.

    A user of the macro asks for each content at time 0, and once more at `end`. `served` leaves it out.
    """
    opening = [(0, content, "macro") for content in range(len(sizes))]
    closing = [] if end is None else [(end, 0, "macro")]
    return replay(*opening, *rows, *closing, size=dict(enumerate(sizes)))


def silence(*sizes):
    """A catalog that nobody asks for."""
    return ncs.workloads.Poisson(ncs.Catalog(sizes), ncs.Zipf(0), rate=0)


def viewers(size=10, viewing=5):
    """Viewers of one content, which lasts `viewing` seconds."""
    return ncs.workloads.Viewers(ncs.Catalog([size]), ncs.Zipf(0), bitrate=8 * size / viewing)


def served(result):
    """(outcome, source, latency) for each request by a station's user."""
    table = result.requests[result.requests.station != "macro"]
    return list(zip(table.outcome, table.source, table.latency.round(9), strict=True))


def outcomes(result):
    return [outcome for outcome, _, _ in served(result)]


def latencies(result):
    return [latency for _, _, latency in served(result)]


def carried(result, source, target):
    """The bytes that one direction of a link carried."""
    return result.links.bytes[(result.links.source == source) & (result.links.target == target)].sum()


def slot_starts(result, station="a"):
    return result.slots.time[result.slots.station == station].round(9).tolist()


class Scripted(ncs.Policy):
    """Makes the given placements, one a slot, and then keeps the last.

    A placement maps stations to contents, or to the fraction of each; a bare list is for "a". `hear` is given
    each report.
    """

    feedback = "all"
    needs_slot_length = True

    def __init__(self, *placements, scope="station", computing_time=0, hear=None):
        self.placements = [each if isinstance(each, dict) else {"a": each} for each in placements]
        self.scope, self.computing_time, self.hear = scope, computing_time, hear

    def observe(self, report):
        if self.hear:
            self.hear(report)

    def decide(self, view):
        wanted = self.placements[min(view.slot, len(self.placements) - 1)]
        placement = np.zeros(view.shape)
        for row, station in enumerate(view.stations):
            held = wanted.get(station, [])
            placement[row, list(held)] = list(held.values()) if isinstance(held, dict) else 1
        return ncs.Decision(placement, computing_time=self.computing_time)


class Probe:
    """Reads the running simulation at the given times. Pass `probe.process` as one of the processes."""

    def __init__(self, read, *times):
        self.read, self.times, self.seen = read, times, []

    def process(self, sim):
        for time in self.times:
            yield sim.env.timeout(time - sim.env.now)
            self.seen.append(self.read(sim))


def holdings(*times, station="a"):
    return Probe(lambda sim: sorted(sim.held(station)), *times)
