"""An agent learns what to cache from its rewards alone. It needs the extra `rl`."""

import numpy as np

import netcachesim as ncs
from netcachesim.rl import CachingEnv

CONTENTS, EPISODES = 20, 6

net = ncs.Network()
net.add_station("cell", cache=4)
net.add_users(20, ["cell"])
demand = ncs.workloads.Slotted(ncs.Catalog.equal(CONTENTS, 1), ncs.Zipf(1))

# What the agent could reach, for `netcachesim run`.
scenario = ncs.Scenario(net, demand, ncs.policies.Oracle(), max_slots=100)


def train():
    """REINFORCE: try values around the agent's own, and move toward those that earned more than usual."""
    env, rng = CachingEnv(net, demand, slots=100), np.random.default_rng(0)
    preferences, usual = np.zeros(env.action_space.shape), 4.0
    for episode in range(EPISODES):
        env.reset(seed=episode)
        hits, over = 0, False
        while not over:
            noise = rng.standard_normal(preferences.shape)
            _, reward, ended, cut_short, _ = env.step(1 / (1 + np.exp(-preferences - noise)))
            preferences += 0.02 * (reward - usual) * noise
            usual += 0.1 * (reward - usual)
            hits, over = hits + reward, ended or cut_short
        yield hits / (100 * 20)


if __name__ == "__main__":
    for episode, hit_ratio in enumerate(train()):
        print(f"episode {episode}: {hit_ratio:.0%} hits")
    print(f"the best cache: {scenario.run().summary.hit_ratio:.0%}")
