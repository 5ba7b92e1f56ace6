"""Measured round trips between many hosts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import numpy as np

from netcachesim.errors import InputError, instance_of, one_of, whole_number
from netcachesim.model.arrays import Floats, read_only
from netcachesim.model.link import IDEAL, Link
from netcachesim.model.network import Network
from netcachesim.model.series import Latency, Series

Host = str | int


class LatencyMatrix(Latency):
    """Round trips from each host to each other. As a series it is all of them, row after row.

    Attributes:
        names: The hosts' names, or `None` if they only have their numbers from 0.
    """

    def __init__(
        self, seconds: Floats, names: Sequence[str] | None, interval: float, notes: Iterable[str] = ()
    ) -> None:
        self._is_measured = ~np.isnan(seconds) & ~np.eye(len(seconds), dtype=np.bool_)
        values = seconds[self._is_measured]
        lost = seconds.size - len(seconds) - len(values)
        super().__init__(np.arange(len(values)) * interval, values, len(values) * interval, lost, notes)
        self.names = None if names is None else tuple(names)

    @property
    def round_trips(self) -> Floats:
        """Seconds from each row's host to each column's and back; NaN on the diagonal and for a loss."""
        matrix = np.full(self._is_measured.shape, np.nan)
        matrix[self._is_measured] = self.values
        return read_only(matrix)

    def connect(
        self, network: Network, hosts: Mapping[str, Host] | None = None, link: Link = IDEAL
    ) -> list[tuple[str, str]]:
        """Join each pair of stations by a link whose delay is half the mean of their hosts' round trips.

        Args:
            network: Gains the links.
            hosts: The stations to join, each with its host's name or number. By default all stations: each
                takes the host of its own name, or in a matrix without names the next number.
            link: The rate, queue and cost of the links. Its delay is added.

        Returns:
            The pairs of stations that have no round trip either way, and so were not joined.
        """
        instance_of("network", network, Network, "Network()")
        if isinstance(instance_of("link", link, Link, 'Link(rate="1 Gb/s")').delay, Series):
            raise InputError("link has a series as its delay, but the matrix gives the delays. Leave it out.")
        if hosts is None:
            hosts = {name: name if self.names else at for at, name in enumerate(network.stations)}
        if not isinstance(hosts, Mapping):
            raise InputError(f'hosts is {hosts!r}. Give each station its host, as in {{"north": 0}}.')
        network.require_stations("hosts", hosts)
        places = {station: self._place(station, host) for station, host in hosts.items()}
        if len(set(places.values())) < len(places):
            raise InputError(
                "hosts gives two stations one host, so no delay between them. Give each its own."
            )
        matrix, joined, unmeasured = self.round_trips, network.copy(), []
        for a, b in combinations(places, 2):
            both = matrix[[places[a], places[b]], [places[b], places[a]]]
            if np.isnan(both).all():
                unmeasured.append((a, b))
            else:
                delay = link.mean_delay + float(np.nanmean(both)) / 2
                joined.connect(a, b, Link(link.rate, delay, link.queue, link.cost))
        network.connections = joined.connections  # Only now, so that an error leaves the network as it was.
        return unmeasured

    def _place(self, station: str, host: Host) -> int:
        what, count = f'station "{station}": host', len(self._is_measured)
        if isinstance(host, str) and self.names:
            return self.names.index(one_of(what, host, self.names))
        if whole_number(what, host) >= count:
            raise InputError(
                f"{what} {host} is not among the matrix's {count}. Give hosts= a number below that "
                "for each station to join."
            )
        return int(host)
