"""Do uploads from users pay when everybody wants the newest clip, and the radio takes time to carry them?

Three clips are born every third minute, each on one user's phone. The station fills its cache from the server
every ninth minute, and between times may have new clips uploaded to the flexible part of it.

    netcachesim run scenarios/07_changing_library.py
"""

import netcachesim as ncs


def build(flexible, radio, seed):
    network = ncs.Network()
    network.add_station("cell", "150 MB", backhaul=ncs.Link("30 Mb/s", "10 ms"), radio=ncs.Link(radio))
    network.add_users(8, stations=["cell"])

    # The catalog holds the first 100 clips, and all that will be born in 200 slots.
    catalog = ncs.Catalog.uniform(300, "10 MB", "20 MB", seed=seed)
    library = ncs.workloads.ChangingLibrary(
        catalog, shift=0, retire="stalest", unit="10 MB", slot_length="1 min"
    )
    return ncs.Scenario(network, library, ncs.policies.UserAided(flexible=flexible), max_slots=200)


experiment = ncs.Experiment(build, {"radio": [None, "50 Mb/s"], "flexible": [0, 0.2, 0.4]}, seeds=2)

if __name__ == "__main__":
    summary = experiment.run().summary.fillna({"radio": "ideal"})
    print(summary.groupby(["radio", "flexible"])[["utility", "hit_ratio", "backhaul_ratio"]].mean())
