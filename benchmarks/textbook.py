"""The baseline: a cache network as a SimPy textbook would write it.

One process a request and a Resource a link, with no pipelining, delayed hits or tables.
"""

import itertools
import random
from collections import OrderedDict

import simpy

CELLS, CONTENTS, CACHED, ZIPF = 16, 100_000, 1_000, 0.8
SIZE, RATE_A_CELL = 1e6, 10
RADIO_RATE, RADIO_DELAY = 300e6, 0.002
BACKHAUL_RATE, BACKHAUL_DELAY = 100e6, 0.010
CORE_DELAY = 0.020


def simulate(duration, seed=0):
    """Returns how many requests were served, and the hit ratio."""
    env, rng = simpy.Environment(), random.Random(seed)
    cumulative = list(itertools.accumulate(rank**-ZIPF for rank in range(1, CONTENTS + 1)))
    served = []

    def cross(link, rate, delay):
        with link.request() as turn:
            yield turn
            yield env.timeout(SIZE * 8 / rate)
        yield env.timeout(delay)

    def request(cache, radio, backhaul, content):
        asked = env.now
        yield env.timeout(RADIO_DELAY)
        hit = content in cache
        if hit:
            cache.move_to_end(content)
        else:
            yield env.timeout(BACKHAUL_DELAY + 2 * CORE_DELAY)
            yield from cross(backhaul, BACKHAUL_RATE, BACKHAUL_DELAY)
            cache[content] = True
            if len(cache) > CACHED:
                cache.popitem(last=False)
        yield from cross(radio, RADIO_RATE, RADIO_DELAY)
        served.append((hit, env.now - asked))

    def cell():
        cache, radio, backhaul = OrderedDict(), simpy.Resource(env), simpy.Resource(env)
        while True:
            yield env.timeout(rng.expovariate(RATE_A_CELL))
            (content,) = rng.choices(range(CONTENTS), cum_weights=cumulative)
            env.process(request(cache, radio, backhaul, content))

    for _ in range(CELLS):
        env.process(cell())
    env.run(until=duration)
    return len(served), sum(hit for hit, _ in served) / len(served)
