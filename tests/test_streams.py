import numpy as np
from scipy import stats

from netcachesim.streams import CountedDraws, stream


def test_a_stream_depends_on_its_seed_and_its_name_alone():
    first = stream(1, "a").random()
    assert first == stream(1, "a").random()
    assert first not in (stream(2, "a").random(), stream(1, "b").random(), stream(1, "a", 0).random())


def test_an_owners_draws_do_not_depend_on_when_others_draw():
    together, apart = (CountedDraws(stream(0, "x"), 2) for _ in range(2))
    both = np.array([together.next(np.array([0, 1])) for _ in range(5)])
    second = [apart.next(np.array([1]))[0] for _ in range(5)]
    assert second == both[:, 1].tolist()


def test_counted_draws_are_uniform_and_unrelated():
    draws = CountedDraws(stream(0, "x"), 100)
    sample = np.array([draws.next(np.arange(100)) for _ in range(200)])
    assert stats.kstest(sample.ravel(), "uniform").pvalue > 0.001
    assert abs(np.corrcoef(sample[:-1].ravel(), sample[1:].ravel())[0, 1]) < 4 / np.sqrt(sample.size)
