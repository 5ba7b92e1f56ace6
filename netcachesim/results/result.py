"""The result of one run."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from netcachesim.errors import InputError
from netcachesim.results.export import is_number
from netcachesim.results.intervals import Estimate
from netcachesim.results.metrics import described
from netcachesim.results.notebook import as_html
from netcachesim.results.plots import Plots

TABLES = ("requests", "slots", "links", "events", "latency_quantiles")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Plots):
    """A summary and five tables. Warm-up is left out of all of them.

    Attributes:
        summary: The headline figures.
        slots: A row for each slot of each station.
        links: Bytes, utilisation and queue length of each link, over time.
        events: The control plane's timeline.
        latency_quantiles: The `latency` at each `quantile`, whether or not the requests were kept.
        policy: The policy's name.
        seed: The run's seed.
        engine: The data plane that ran.
        warnings: Says so for each link that was overloaded.
    """

    summary: pd.Series
    slots: pd.DataFrame
    links: pd.DataFrame
    events: pd.DataFrame
    latency_quantiles: pd.DataFrame
    policy: str
    seed: int
    engine: str
    warnings: tuple[str, ...] = ()
    _requests: Callable[[], pd.DataFrame] | None

    @cached_property
    def requests(self) -> pd.DataFrame:
        """A row for each request, in order of asking. It is made when it is first asked for."""
        if self._requests is None:
            raise InputError("this run kept no table of requests. Run it with keep_requests=True.")
        return self._requests()

    @property
    def oracle(self) -> bool:
        """Whether the policy saw the true popularity or the future."""
        return bool(self.summary["oracle"])

    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that the run kept, by name."""
        return {
            name: getattr(self, name) for name in TABLES if name != "requests" or self._requests is not None
        }

    def _series(self, table: str) -> Iterator[tuple[str, list[pd.DataFrame]]]:
        yield self.policy, [getattr(self, table)]

    def _repr_html_(self) -> str:
        rows = [
            (key, described(str(key)).written(Estimate(value, math.inf)) if is_number(value) else str(value))
            for key, value in self.summary.dropna().items()
        ]
        table = pd.DataFrame(rows, columns=["figure", "value"])
        return as_html(f"Result of {self.policy}, seed {self.seed}", table, self.warnings)

    def __repr__(self) -> str:
        return f"Result of {self.policy}, seed {self.seed}\n{self.summary.to_string()}"
