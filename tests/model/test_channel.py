"""The radio channel, against hand work and theory."""

import math

import numpy as np
import pytest
from scipy import special

import netcachesim as ncs
from netcachesim.model.channel import Drop, RadioChannel


def test_the_link_budget_by_hand():
    # 23 dBm + 10 dBi + 95 dBm, less 128.1 dB at 1 km and 90.5 dB at 100 m.
    assert 10 * np.log10(RadioChannel().snr([1000, 100])) == pytest.approx([-0.1, 37.5])


def test_eq_4_by_hand_and_only_within_a_cell():
    drop = Drop(np.ones(3), np.array([0, 0, 1]), seed=0)
    assert drop.shannon(np.array([6.0, 1, 7])) == pytest.approx([2, math.log2(8 / 7), 3])


@pytest.mark.parametrize("snr", [0.01, 1, 1e7])
def test_a_lone_users_mean_rate_is_the_ergodic_capacity_of_rayleigh_fading(snr):
    capacity = math.exp(1 / snr) * special.exp1(1 / snr) / math.log(2)
    assert Drop(np.array([snr]), np.array([0]), 0).mean_rates == pytest.approx([capacity], rel=1e-8)


def test_the_rates_of_many_slots_average_to_the_mean_rates():
    drop = Drop(np.array([300.0, 40, 2, 5]), np.array([0, 0, 0, 1]), seed=1)
    rates = np.array([drop.rates(slot) for slot in range(8000)])
    assert (abs(rates.mean(axis=0) - drop.mean_rates) < 4 * rates.std(axis=0) / math.sqrt(8000)).all()


def test_a_slots_rates_do_not_depend_on_what_was_asked_before():
    first, second = (RadioChannel().drop(np.zeros(3, int), seed=2) for _ in range(2))
    forward = [first.rates(slot).tolist() for slot in range(700)]
    assert [second.rates(slot).tolist() for slot in (699, 3, 64)] == [forward[699], forward[3], forward[64]]
    assert len({tuple(rates) for rates in forward}) == 700


def test_users_are_spread_evenly_over_the_ring():
    channel = RadioChannel(nearest=100, farthest=300, shadowing_db=0)
    snr = channel.drop(np.zeros(20_000, int), 0).snr
    assert channel.snr(300) <= snr.min() < snr.max() <= channel.snr(100)
    assert (snr > channel.snr(200)).mean() == pytest.approx(3 / 8, abs=0.012)


def test_shadowing_has_its_deviation_and_a_mean_gain_of_one():
    channel = RadioChannel(nearest=100, farthest=100)
    gains = channel.drop(np.zeros(400_000, int), 0).snr / channel.snr(100)
    assert (10 * np.log10(gains)).std() == pytest.approx(8, abs=0.04)
    assert gains.mean() == pytest.approx(1, abs=0.035)


def test_without_interference_a_cell_is_as_good_as_one_each():
    together = RadioChannel(interference=False).drop(np.zeros(4, int), 0)
    assert together.rates(5).tolist() == RadioChannel().drop(np.arange(4), 0).rates(5).tolist()


@pytest.mark.parametrize(
    "wrong",
    [{"nearest": 0}, {"farthest": 10}, {"power_dbm": "23"}, {"shadowing_db": -1}, {"interference": "no"}],
)
def test_bad_input_is_named(wrong):
    with pytest.raises(ncs.InputError, match=next(iter(wrong))):
        RadioChannel(**wrong)
