"""Requests a second: beside a textbook SimPy model, between our two engines, and as the work grows."""

import textbook
from cells import cells, race, served

import netcachesim as ncs


def retina():
    net = ncs.Network()
    net.add_station("cell", "16 GB", backhaul=ncs.Link("100 Mb/s"))
    net.add_users(50, ["cell"])
    viewers = ncs.workloads.Viewers(ncs.Catalog.uniform(1000, "10 MB", "500 MB"), ncs.Zipf(0.75), "3 Mb/s")
    return ncs.Scenario(net, viewers, ncs.policies.Retina(), max_slots=5000)


def main():
    served(cells(100))()
    race(
        "16 timed cells, LRU, Zipf 0.8",
        {
            "textbook SimPy, fifo links": lambda: textbook.simulate(1000),
            "simpy engine": served(cells(160_000), "simpy", keep_requests=True),
            "compiled": served(cells(5e6)),
            "compiled, keeping every request": served(cells(5e6), keep_requests=True),
            "compiled, shared links on a measured series": served(cells(5e6, queue="shared", measured=True)),
        },
    )
    race(
        "RETINA, 5,000 slots on a 100 Mb/s backhaul",
        {engine: served(retina(), engine) for engine in ("simpy", "compiled")},
    )
    race(
        "Ten times the requests, and ten times the stations",
        {
            "2 million requests, 16 cells": served(cells(2e6)),
            "20 million requests": served(cells(2e7)),
            "160 cells at the same total load": served(cells(2e6, count=160)),
        },
    )


if __name__ == "__main__":
    main()
