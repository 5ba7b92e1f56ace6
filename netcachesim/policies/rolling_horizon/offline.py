"""The rivals that plan once a day: x0, and the two that then revise the plan by the current demand."""

from __future__ import annotations

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints
from netcachesim.model.messages import Decision, View
from netcachesim.policies.periodic import Periodic
from netcachesim.policies.rolling_horizon.forecasts import MeanForecast, true_rates
from netcachesim.solvers import Collaborative
from netcachesim.solvers.greedy import take_what_fits


class Offline(Periodic):
    """x0, eq. 11: the optimum for the rates of the day's first slot, kept all day."""

    def __init__(self, name: str = "Offline") -> None:
        super().__init__(MeanForecast(0), Collaborative(), scope="network", name=name)

    def decide(self, view: View) -> Decision:
        day = view.free_updates_every
        if (view.slot % day if day else view.slot) == 0:
            return super().decide(view)
        order = view.stream("ties").permutation(len(view.sizes))
        placement = self.revised(view, true_rates(view), order)
        return Decision(None if placement is None else placement.astype(float))

    def revised(self, view: View, rates: Floats, order: Ints) -> Bools | None:
        """The placement for a later slot of the day, if it changes. `order` breaks ties."""
        return None


class ManyCopies(Offline):
    """LRU(M): every station holds what its own users want most. Of equals, it keeps what it has."""

    def __init__(self) -> None:
        super().__init__("LRU(M)")

    def revised(self, view: View, rates: Floats, order: Ints) -> Bools:
        placement = np.zeros(view.shape, dtype=bool)
        for station, (wanted, held) in enumerate(zip(rates, view.held, strict=True)):
            ranked = order[np.lexsort((~held[order], -wanted[order]))]
            ranked = ranked[(wanted[ranked] > 0) | held[ranked]]
            placement[station, take_what_fits(ranked, view.sizes, view.capacities[station])] = True
        return placement


class SingleCopies(Offline):
    """LRU(S): what nobody holds, the most wanted first, replaces duplicates and then what is less wanted."""

    def __init__(self) -> None:
        super().__init__("LRU(S)")

    def revised(self, view: View, rates: Floats, order: Ints) -> Bools:
        placement, wanted = view.held.copy(), rates.sum(axis=0)
        rising = order[np.argsort(wanted[order], kind="stable")]
        for content in rising[::-1]:
            if placement[:, content].any() or view.sizes[content] > view.capacities.max():
                continue
            if not wanted[content] or not _admit(content, placement, wanted, rising, view):
                break
        return placement


def _admit(content: int, placement: Bools, wanted: Floats, rising: Ints, view: View) -> bool:
    """Put the content at the station that first has room for it, as copies are given up in order."""
    copies = placement.sum(axis=0)[rising]
    spare = np.append(rising[copies > 1], rising[(copies == 1) & (wanted[rising] < wanted[content])])
    freed = np.cumsum(np.pad(placement[:, spare] * view.sizes[spare], ((0, 0), (1, 0))), axis=1)
    lacking = placement @ view.sizes + view.sizes[content] - view.capacities * (1 + 1e-13)
    given_up = (freed < lacking[:, None]).sum(axis=1)
    station = given_up.argmin()
    if given_up[station] > len(spare):
        return False
    placement[station, spare[: given_up[station]]] = False
    placement[station, content] = True
    return True
