"""The result of one run."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from netcachesim.errors import InputError

TABLES = ("requests", "slots", "links", "events")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A summary and four tables. Warm-up is left out of all of them.

    Attributes:
        summary: The headline figures.
        slots: A row for each slot of each station.
        links: Bytes, utilisation and queue length of each link, over time.
        events: The control plane's timeline.
        policy: The policy's name.
        seed: The run's seed.
        engine: The data plane that ran.
        warnings: Says so for each link that was overloaded.
    """

    summary: pd.Series
    slots: pd.DataFrame
    links: pd.DataFrame
    events: pd.DataFrame
    policy: str
    seed: int
    engine: str
    warnings: tuple[str, ...] = ()
    _requests: pd.DataFrame | None

    @property
    def requests(self) -> pd.DataFrame:
        """A row for each request, in order of asking."""
        if self._requests is None:
            raise InputError("this run kept no table of requests. Run it with keep_requests=True.")
        return self._requests

    @property
    def oracle(self) -> bool:
        """Whether the policy saw the true popularity or the future."""
        return bool(self.summary["oracle"])

    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that the run kept, by name."""
        return {
            name: getattr(self, name) for name in TABLES if name != "requests" or self._requests is not None
        }

    def __repr__(self) -> str:
        return f"Result of {self.policy}, seed {self.seed}\n{self.summary.to_string()}"
