"""Views and reports for a learner or a slot rule that is tested without an engine."""

import numpy as np

import netcachesim as ncs


def view(contents=3, stations=1, users=10, seed=0, **changes):
    fields = {
        "stations": tuple("abcd"[:stations]),
        "sizes": np.ones(contents),
        "capacities": np.full(stations, 2.0),
        "users": np.full(stations, users),
        "reach": np.eye(stations, dtype=bool),
        "group_sizes": np.full(stations, users),
        "groups": lambda: np.arange(stations).repeat(users),
        "rates_up": np.full(stations, np.inf),
        "round_trips": np.zeros(stations),
        "homes": np.arange(stations),
        "parents": np.full(stations, -1),
        "types": None,
        "viewing_times": None,
        "held": np.zeros((stations, contents), dtype=bool),
        "link_costs": lambda: (np.where(np.eye(stations), 0, np.inf), np.zeros(stations)),
        "slot": 0,
        "time": 0.0,
        "slot_length": 10.0,
        "rng": np.random.default_rng(seed),
        "stream": lambda name: np.random.default_rng(seed),
        "expected_requests": None,
    }
    return ncs.View(**fields | changes)


def report(requests, held, free=10, by_type=None):
    requests = np.atleast_2d(requests)
    return ncs.Report(
        requests=requests,
        held=np.atleast_2d(held).astype(bool),
        free=(np.arange(free),) * len(requests),
        requests_by_type=None if by_type is None else np.atleast_2d(by_type),
        backhaul_busy=np.zeros(len(requests)),
        slot=0,
        slot_length=10.0,
    )


def taught(part, first_view, *reports):
    """The learner or slot rule, started and shown these reports."""
    part.start(first_view)
    for each in reports:
        part.observe(each)
    return part
