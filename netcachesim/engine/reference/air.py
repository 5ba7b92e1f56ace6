"""A radio that shares its time, on which each transfer has its own speed."""

from __future__ import annotations

import math
from collections.abc import Callable
from heapq import heapify

from netcachesim.engine.clock import DELIVERY, Clock
from netcachesim.engine.reference.queues import SharedQueue
from netcachesim.engine.reference.transfer import Transfer
from netcachesim.engine.steps import Steady, Steps


class AirQueue(SharedQueue):
    """A shared queue whose work is seconds of air. While it is busy, speeds are taken anew at each tick.

    Args:
        speed: Bytes a second for a user in a tick.
        every: The seconds of a tick.
    """

    def __init__(
        self,
        clock: Clock,
        delay: float | Steps,
        cost: float,
        speed: Callable[[int, int], float],
        every: float,
    ) -> None:
        super().__init__(clock, delay, cost, False, Steady(1))
        self._speed, self._every = speed, every
        self._speeds: dict[Transfer, float] = {}
        self._tick: int | None = None

    def _work(self, transfer: Transfer) -> float:
        if self._tick is None:
            self._begin_tick(math.floor(self.clock.time / self._every * (1 + 1e-15)))
        return transfer.size / self._take_speed(transfer)

    def _take_finished(self) -> Transfer:
        transfer = super()._take_finished()
        del self._speeds[transfer]
        return transfer

    def _begin_tick(self, tick: int) -> None:
        self._tick = tick
        self.clock.call_at((tick + 1) * self._every, DELIVERY, self._retune, tick + 1)

    def _retune(self, tick: int) -> None:
        if not self.queue_length or self.down_until == math.inf:
            self._tick = None
            return
        self._begin_tick(tick)
        self.share = self._share_now()
        self._resize(0)
        for _, _, transfer in self.by_finish:
            rest = (transfer.mark - self.share) * self._speeds[transfer]
            transfer.mark = self.share + rest / self._take_speed(transfer)
        self.by_finish = [(transfer.mark, ticket, transfer) for _, ticket, transfer in self.by_finish]
        heapify(self.by_finish)
        self.serve_next()

    def _take_speed(self, transfer: Transfer) -> float:
        assert transfer.request is not None and self._tick is not None
        speed = self._speeds[transfer] = self._speed(transfer.request.user, self._tick)
        return speed
