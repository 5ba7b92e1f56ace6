import math
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import netcachesim as ncs
from netcachesim.experiments.runs import Outcome
from netcachesim.policies import LRU, NoCache
from tests.analysis.made import HOSTILE, cell, results, runs, slotted


@pytest.fixture(scope="module")
def sweep():
    return ncs.Experiment(cell, {"policy": {HOSTILE: LRU(), "none": NoCache()}}, seeds=2).run(jobs=1)


def test_a_metric_against_a_quantity_is_to_scale_and_has_its_intervals():
    found = results(
        *(runs([x, x + 0.02], policy=p, cache=c) for p in "ab" for c, x in [("10%", 0.3), ("2%", 0.1)])
    )
    axes = found.plot()
    line, _, (bars,) = axes.containers[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("cache (%)", "hit ratio (%)")
    assert line.get_xydata() == pytest.approx(np.array([[2, 11], [10, 31]]))
    assert bars.get_segments()[0][:, 1] == pytest.approx([11 - 12.706, 11 + 12.706], abs=1e-3)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["a", "b"]


def test_mixed_units_are_not_drawn_as_one():
    axes = results(runs([0.1], cache="500 MB"), runs([0.2], cache="2 GB")).plot()
    assert [label.get_text() for label in axes.get_xticklabels()] == ["500 MB", "2 GB"]
    assert "not to scale" in axes.get_xlabel()


def test_a_learning_curve_weighs_stations_and_pooled_slots_by_their_requests():
    found = results([slotted("a", 0, [[1, 0], [1, 6], [0, 9], [1, 9]], requests=[1, 9] * 4)])
    assert found.plot_learning().lines[0].get_ydata() == pytest.approx([10, 70, 90, 100])
    assert found.plot_learning(points=2).lines[0].get_xydata() == pytest.approx(
        np.array([[0.5, 40], [2.5, 95]])
    )
    axes = found.plot_learning(by="time")
    assert (axes.get_xlabel(), axes.lines[0].get_xdata().tolist()) == ("simulated time (min)", [0, 1, 2, 3])


def test_a_series_of_zeros_is_drawn_clear_of_the_frame():
    idle = cell(NoCache(), rate=None).run()
    for axes in (idle.plot_learning(), idle.plot_links(), results(runs([0], n=1), runs([0], n=2)).plot()):
        assert not axes.lines[0].get_ydata().any()
        assert axes.get_ylim()[0] < 0 < axes.get_ylim()[1]
    assert idle.plot_latency().get_xlim()[0] < 0


def test_hits_that_take_no_time_stay_in_a_wide_distribution_of_latency(sweep):
    wide = sweep._outcomes[0].tables["latency_quantiles"].assign(latency=[0] * 50 + [0.01] * 50 + [90] * 3)
    run = Outcome({}, 0, tables={"latency_quantiles": wide})
    axes = results([run]).plot_latency()
    assert axes.get_xscale() == "symlog"
    assert axes.get_xlim()[0] < 0 == axes.lines[0].get_xdata()[0]


def test_the_quantiles_need_no_table_of_requests():
    kept, unkept = (cell(LRU()).run(keep_requests=keep) for keep in (True, False))
    table = kept.latency_quantiles
    assert table.latency.to_numpy() == pytest.approx(
        kept.requests.latency.quantile(table["quantile"]).to_numpy()
    )
    assert unkept.plot_latency().lines[0].get_xdata() == pytest.approx(table.latency.to_numpy(), rel=1.1e-3)


def test_the_busiest_link_comes_first_and_a_last_sliver_of_time_is_no_peak():
    idle = pd.DataFrame(
        {"link": "a", "time": [0, 10, 20], "length": [10, 10, 1], "bytes": 0, "utilisation": 0}
    )
    busy = idle.assign(link="b", bytes=[50, 1, 10], utilisation=[0.5, 0.01, 1])
    found = results([Outcome({}, 0, tables={"links": pd.concat([idle, busy], ignore_index=True)})])
    line = found.plot_links("throughput").lines[0]
    assert (line.get_label(), line.get_xydata().tolist()) == ("b", [[5, 40], [15, 8]])
    assert found.plot_links().lines[0].get_ydata() == pytest.approx([50, 10])


def test_the_timeline_gives_each_phase_its_length():
    axes = cell(LRU()).run().plot_timeline()
    names = [label.get_text() for label in axes.get_yticklabels()]
    assert names == ["report\n250 ms", "decision\n250 ms", "broadcast\n0 s", "requests\n40 s"]
    assert [bar.get_x() for bar in axes.containers[1]] == pytest.approx([40.5, 40.75, 41, 41])


@pytest.mark.parametrize(("suffix", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml"), ("PNG", b"\x89PNG")])
def test_plots_are_saved_and_names_stay_text(sweep, tmp_path, suffix, start):
    axes = sweep.plot_latency(save=(path := tmp_path / f"a.{suffix}"))
    assert path.read_bytes().startswith(start)
    assert b"<script>" not in path.read_bytes()
    assert len(axes.get_legend().get_texts()) == 2


def test_plots_draw_on_given_axes_and_leave_their_figure_alone(sweep):
    figure = Figure(figsize=(4, 3))
    for plot, axes in zip((sweep.plot, sweep.plot_links), figure.subplots(2), strict=True):
        assert plot(ax=axes) is axes
        assert axes.lines
    assert figure.get_size_inches().tolist() == [4, 3]


def test_a_notebook_gets_pyplots_figures_and_a_script_none(sweep, monkeypatch):
    pyplot.switch_backend("agg")
    sweep.plot()
    assert not pyplot.get_fignums()
    monkeypatch.setitem(sys.modules, "ipykernel", object())
    assert sweep.plot().figure is pyplot.gcf()
    pyplot.close("all")


def test_a_title_replaces_the_caption(sweep):
    axes = sweep.plot()
    assert "intervals" in axes.get_title()
    axes.set_title("Mine")
    assert [axes.get_title(place) for place in ("left", "center", "right")] == ["", "Mine", ""]


def test_a_notebook_gets_escaped_tables(sweep):
    assert "&lt;script&gt;" in sweep._repr_html_()
    assert "&lt;b&gt;unlucky" in results(runs([None, 1]))._repr_html_()
    assert "<td>0.0%</td>" in cell(NoCache()).run()._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda found: found.plot(save="a.jpg"), ".pdf, .svg, .png"),
        (lambda found: found.plot(against="polcy"), 'mean "policy"'),
        (lambda found: found.plot_learning(by="tim"), 'mean "time"'),
        (lambda found: found.plot_learning("hit_rate"), 'mean "hit_ratio"'),
        (lambda found: found.plot_links(links="macro-north"), 'mean "macro -> north"'),
        (lambda found: found.plot_timeline(), "there are 4"),
        (lambda found: found.select(policy="none", seed=1).plot_timeline("nort"), 'mean "north"'),
        (lambda _: results(runs([None])).plot_latency(), "no run finished"),
        (lambda _: results(runs([math.nan])).plot(), "no run has a hit_ratio"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*left out")
def test_bad_input(sweep, call, message):
    with pytest.raises(ncs.InputError, match=message):
        call(sweep)
