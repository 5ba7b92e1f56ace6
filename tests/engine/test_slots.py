"""The slot protocol: reports, decisions, lists, request phases and viewers."""

import numpy as np
import pytest

import netcachesim as ncs
from netcachesim.policies import LRU, NoCache, Periodic, Static
from tests.support import Scripted, holdings, link, one_cell, outcomes, silence, slot_starts, staged, viewers


class Listening(ncs.Learner):
    """Always wants content 0 alone, and passes on each report."""

    def __init__(self, hear):
        self.hear = hear

    def observe(self, report):
        self.hear(report)

    def values(self, view):
        return np.broadcast_to(np.arange(view.shape[1]) == 0, view.shape)


def near_and_far():
    network = one_cell(10, link(delay=1))
    network.add_station("b", 10, backhaul=link(delay=3))
    network.add_users(1, "b")
    return network


def test_each_step_of_a_slot_takes_its_time(run):
    network = one_cell(10, link(2, 1), link(delay=0.5))
    policy = Scripted([0], computing_time=2)
    result = run(network, silence(10), policy, slot_length=10, max_slots=2, fills="blocking")
    steps = result.events[result.events.slot == 0]
    assert list(zip(steps.event, steps.time, steps.end, strict=True)) == [
        ("report", 0, 1),
        ("solve", 1, 3),
        ("decision", 3, 4),
        ("fill", 4, 4 + 1 + 5 + 1),
        ("broadcast", 11, 11.5),
        ("requests", 11.5, 21.5),
    ]
    assert slot_starts(result) == [11.5, 21.5 + 1 + 2 + 1 + 0.5]


def test_the_old_placement_stays_while_the_controller_computes(run):
    probe = holdings(2.9, 3.1, 15.9, 16.1)
    options = {"slot_length": 10, "max_slots": 2, "processes": [probe.process]}
    run(one_cell(10), silence(10, 10), Scripted([0], [1], computing_time=3), **options)
    assert probe.seen == [[], [0], [0], [1]]


def test_control_messages_do_not_queue_behind_contents(run):
    network = one_cell(100, link(1, 1, "fifo"))
    assert slot_starts(run(network, silence(100), Scripted([0]), slot_length=5, max_slots=3)) == [2, 9, 16]


def test_control_messages_pay_every_tier_but_not_the_core(run):
    network = ncs.Network(core=link(delay=100))
    network.add_station("p", backhaul=link(delay=2))
    network.add_station("a", parent="p", backhaul=link(delay=1))
    network.add_users(1, "a")
    result = run(network, silence(10), Scripted([]), slot_length=10, max_slots=2)
    assert (slot_starts(result, "p"), slot_starts(result, "a")) == ([4, 18], [6, 22])


@pytest.mark.parametrize(("scope", "near"), [("station", [2, 14]), ("network", [4, 20])])
def test_a_controller_waits_for_all_its_reports(run, scope, near):
    result = run(near_and_far(), silence(10), Scripted([], scope=scope), slot_length=10, max_slots=2)
    assert (slot_starts(result, "a"), slot_starts(result, "b")) == (near, [6, 22])


def test_a_report_leaves_out_what_is_asked_while_it_travels(run):
    # Reports are sent at 12 and 24 s.
    reports = []
    trace = staged((1, 0), (11.5, 0), (12.5, 1), (23.5, 2), end=30)
    run(one_cell(backhaul=link(delay=1)), trace, Scripted([], hear=reports.append), slot_length=10)
    assert [report.requests.tolist() for report in reports] == [[[2, 0, 0]], [[0, 1, 1]]]
    assert [(report.slot, report.slot_length) for report in reports] == [(0, 10), (1, 10)]


def test_every_station_in_reach_counts_a_request(run):
    network = ncs.Network()
    for name in "abc":
        network.add_station(name)
    network.add_users(1, ["a", "b"])
    reports = []
    run(network, staged((1, 1), end=15), Scripted([], scope="network", hear=reports.append), slot_length=10)
    assert reports[0].requests.tolist() == [[0, 1, 0], [0, 1, 0], [0, 0, 0]]


@pytest.mark.parametrize(("feedback", "expected"), [("all", [[2, 1, 0]]), ("cached", [[2, 0, 0]])])
def test_cached_feedback_shows_demand_only_for_the_list(run, feedback, expected):
    # Content 0 is on the list, though its fill outlasts the slot.
    reports = []
    policy = Periodic(Listening(reports.append), ncs.solvers.Greedy(), feedback=feedback)
    run(one_cell(10, link(0.5)), staged((1, 0), (2, 0), (3, 1), end=15), policy, slot_length=10)
    assert reports[0].requests.tolist() == expected
    assert reports[0].held.tolist() == [[True, False, False]]


def test_counts_by_type_do_not_undo_the_mask(run):
    reports = []
    workload = ncs.workloads.Viewers(ncs.Catalog([10, 20]), [0, 1], bitrate=8, bands=None)
    policy = Periodic(Listening(reports.append), ncs.solvers.Greedy(), feedback="cached")
    run(one_cell(10, users=3), workload, policy, max_slots=2)
    assert not reports[0].requests.any()
    assert reports[0].requests_by_type is None


def test_each_cell_has_its_own_slot_lengths(run):
    class ByStation(ncs.SlotRule):
        def length(self, view):
            return {"a": 5, "b": 20}[view.stations[0]] + view.slot

    policy = Periodic(Listening([].append), ncs.solvers.Greedy(), ByStation())
    result = run(near_and_far(), viewers(viewing=1), policy, max_slots=3, fills="instant")
    assert (slot_starts(result, "a"), slot_starts(result, "b")) == ([2, 9, 17], [6, 32, 59])
    assert result.requests.time.tolist() == [2, 6, 9, 17, 32, 59]
    assert result.slots.length[result.slots.station == "b"].tolist() == [20, 21, 22]


@pytest.mark.parametrize(
    "policy", [NoCache(), LRU(), Static({"a": [0]}), Scripted([0])], ids=lambda p: p.name
)
def test_viewers_ask_on_hearing_the_list_under_every_policy(run, policy):
    network = one_cell(10, link(delay=1), link(delay=0.5), users=2)
    result = run(network, viewers(), policy, slot_length=10, max_slots=2)
    assert result.requests.time.tolist() == [2.5, 2.5, 15, 15]


def test_a_viewer_who_is_watching_asks_for_nothing(run):
    reports = []
    result = run(
        one_cell(), viewers(viewing=5), Scripted([], hear=reports.append), slot_length=2, max_slots=7
    )
    assert result.requests.time.tolist() == [0, 6, 12]
    assert result.slots.free_users.tolist() == [1, 0, 0, 1, 0, 0, 1]
    assert [report.free_users[0] for report in reports[:6]] == [0, 0, 1, 0, 0, 1]
    assert result.summary.stall_mean == 0


def test_a_viewer_is_busy_until_its_last_byte_and_the_excess_is_its_stall(run):
    result = run(one_cell(backhaul=link(1.25)), viewers(viewing=5), NoCache(), slot_length=3, max_slots=4)
    assert result.requests.time.tolist() == [0, 9]
    assert result.summary.stall_mean == 8 - 5


def test_a_viewer_who_becomes_free_after_the_report_still_asks_on_hearing_the_list(run):
    # It asks at 2 s and watches until 7 s. The report leaves at 6 s, and the list comes at 8 s.
    reports = []
    policy = Scripted([], hear=reports.append)
    result = run(one_cell(backhaul=link(delay=1)), viewers(viewing=5), policy, slot_length=4, max_slots=2)
    assert reports[0].free_users.tolist() == [0]
    assert result.requests.time.tolist() == [2, 8]


@pytest.mark.parametrize(("bands", "gap"), [(2, 20), (1, 30), (None, 12)])
def test_a_viewing_lasts_its_bands_upper_edge_over_the_bitrate(run, bands, gap):
    workload = ncs.workloads.Viewers(ncs.Catalog([10, 12, 30]), [0, 1, 0], bitrate=8, bands=bands)
    assert run(one_cell(), workload, NoCache(), slot_length=1, max_slots=31).requests.time[1] == gap
    assert slot_starts(run(one_cell(), workload, NoCache(), max_slots=2)) == [0, 30]


def test_the_macros_viewers_have_request_phases_too(run):
    network = ncs.Network(macro_radio=link(delay=0.5))
    network.add_users(1, [])
    assert run(network, viewers(), LRU(), max_slots=3).requests.time.tolist() == [0.5, 6, 11.5]


def test_a_viewer_in_two_cells_asks_once_a_slot_on_hearing_its_home(run):
    network = near_and_far()
    network.add_users(1, ["b", "a"])
    result = run(network, viewers(viewing=1), Static({"a": [0]}), slot_length=10, max_slots=2)
    assert result.requests.time[result.requests.user == 2].tolist() == [6, 22]
    assert outcomes(result).count("hit") == 4


@pytest.mark.parametrize(("feedback", "items"), [("all", 1 + 3), ("cached", 1 + 1)])
def test_a_report_has_an_item_for_each_user_and_each_content_that_it_tells_of(run, feedback, items):
    policy = Periodic(Listening(lambda _: None), ncs.solvers.Greedy(), feedback=feedback)
    events = run(one_cell(10), staged((1, 0), (2, 1), (3, 2), end=6), policy, slot_length=5).events
    assert events["items"][events.event == "report"].tolist() == [1, items]


@pytest.mark.parametrize(("feedback", "contents"), [("all", [0, 1, 0]), ("cached", [0, 0])])
def test_requests_by_user_do_not_undo_the_mask(run, feedback, contents):
    heard = []
    learner = Listening(lambda report: heard.extend(report.by_user[0][:, 1]))
    learner.needs_requests_by_user = True
    policy = Periodic(learner, ncs.solvers.Greedy(), feedback=feedback)
    run(one_cell(10), staged((1, 0), (2, 1), (3, 0), end=6), policy, slot_length=5)
    assert heard == contents


def under_a_hub(own, hubs, core):
    network = ncs.Network(core=core)
    network.add_station("hub", backhaul=hubs)
    network.add_station("a", 10, "hub", own)
    network.add_users(1, "a")
    return network


def test_a_policy_is_shown_the_slowest_rate_and_the_round_trip_of_the_whole_way_up(run):
    class Looking(Scripted):
        def start(self, view):
            seen.append((view.rates_up.tolist(), view.round_trips.tolist()))

    seen, network = [], under_a_hub(link(5, 1), link(7, 2), link(6, 4))
    run(network, silence(10), Looking([], scope="network"), duration=1, slot_length=1)
    assert seen == [([8 * 6, 8 * 5], [2 * 6, 2 * 7])]


def test_each_station_reports_how_busy_its_own_backhaul_was(run):
    heard = []
    policy = Scripted([], scope="network", hear=lambda report: heard.append(report.backhaul_busy.tolist()))
    run(under_a_hub(link(1), link(5), link()), staged((1, 0), end=21), policy, slot_length=20)
    assert heard == [pytest.approx([2 / 20, 10 / 20])]
