"""Links whose rate is limited. Each is a SimPy process, which serves its queue."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections import deque
from heapq import heappop, heappush
from math import inf
from typing import Any

from simpy.events import ProcessGenerator

from netcachesim.engine.clock import DELIVERY, Alarm, Clock
from netcachesim.engine.reference.links import Wire, lead
from netcachesim.engine.reference.paused import Paused
from netcachesim.engine.reference.transfer import Transfer
from netcachesim.engine.steps import Steady, Steps


class Queue(Wire, ABC):
    """A link whose rate, in bytes a second, is limited."""

    def __init__(
        self, clock: Clock, delay: float | Steps, cost: float, pipelined: bool, rate: Steady | Steps
    ) -> None:
        super().__init__(clock, delay, cost, pipelined)
        self.rate: Steady | Steps | Paused = rate
        self.speed = rate.value if isinstance(rate, Steady) else 0.0
        """The rate while that is steady, which spares the commonest links a call; else 0."""
        self.work_done = Alarm(clock, DELIVERY)
        clock.process(self.run())

    def run(self) -> ProcessGenerator:
        """Finish one transfer after another. A last byte leaves once it has also arrived."""
        while True:
            yield self.work_done
            transfer = self._take_finished()
            transfer.served = True
            if transfer.whole:
                self._send_last_byte(transfer)
            self.serve_next()

    def fail(self, until: float) -> None:
        super().fail(until)
        if not isinstance(self.rate, Paused):
            self.rate, self.speed = Paused(self.rate), 0.0
        self.rate.pause(self.clock.time, until)
        self._reckon_anew()

    @abstractmethod
    def _reckon_anew(self) -> None:
        """Set the alarm again, since the rate ahead has changed."""

    @abstractmethod
    def _take_finished(self) -> Transfer:
        """Take the transfer whose work is done out of the queue."""

    def _begin(self, transfer: Transfer) -> None:
        """The transfer's service starts, and its first byte leaves as soon as anything can."""
        if not self.speed and (flowing := self.rate.flowing_from(self.clock.time)) > self.clock.time:
            self.clock.call_at(flowing, DELIVERY, self._send_first_byte, transfer)
        else:
            self.carry(lead, transfer, DELIVERY)

    def _resize(self, change: int) -> None:
        now = self.clock.time
        if length := self.queue_length:
            elapsed = now - self.updated
            self.busy_time += elapsed
            self.queue_area += elapsed * length
        self.updated, self.queue_length = now, length + change


class FifoQueue(Queue):
    """Serves one transfer at a time, in order of arrival. A transfer's `mark` is when its service began."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.waiting: deque[Transfer] = deque()
        self.serving: Transfer | None = None
        # Finishing times are reckoned from the start of a busy spell, so that rounding does not add up.
        self.busy_since = self.backlog = 0.0

    def withdraw(self, transfer: Transfer) -> None:
        self._resize(-1)
        if transfer is self.serving:
            self.serving, self.busy_since, self.backlog = None, self.clock.time, 0.0
            self.work_done.set(inf)

    def progress(self, transfer: Transfer) -> float:
        return self.rate.between(transfer.mark, self.clock.time) if transfer is self.serving else 0.0

    def _enqueue(self, transfer: Transfer) -> None:
        if self.serving is None and not self.waiting:
            self.busy_since = self.updated = self.clock.time
            self.backlog, self.queue_length = 0.0, 1
            self._serve(transfer)
        else:
            self._resize(+1)
            self.waiting.append(transfer)

    def _take_finished(self) -> Transfer:
        transfer, self.serving = self.serving, None
        assert transfer is not None
        now, length = self.clock.time, self.queue_length  # `_resize(-1)`, written out for speed.
        self.busy_time += now - self.updated
        self.queue_area += (now - self.updated) * length
        self.updated, self.queue_length = now, length - 1
        return transfer

    def _reckon_anew(self) -> None:
        if self.serving is not None:
            self.work_done.set(self.rate.reaching(self.busy_since, self.backlog))

    def serve_next(self) -> None:
        while self.waiting and self.serving is None:
            transfer = self.waiting.popleft()
            if not transfer.cancelled:
                self._serve(transfer)

    def _serve(self, transfer: Transfer) -> None:
        self.serving = transfer
        transfer.mark = self.clock.time
        backlog = self.backlog = self.backlog + transfer.size
        speed, since = self.speed, self.busy_since
        self.work_done.set(since + backlog / speed if speed else self.rate.reaching(since, backlog))
        if self.pipelined and self.target is not None:
            self._begin(transfer)


class SharedQueue(Queue):
    """Gives equal shares to all its transfers, at O(log n) an event.

    `share` counts the bytes that a transfer present throughout would have had. A transfer's `mark` is the
    count at which it is done, so the order of finishing is known on entry and a heap keeps it.
    """

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.share = 0.0
        self.by_finish: list[tuple[float, int, Transfer]] = []
        self._ticket = itertools.count().__next__

    def withdraw(self, transfer: Transfer) -> None:
        self.share = self._share_now()
        self._resize(-1)

    def progress(self, transfer: Transfer) -> float:
        return max(0.0, transfer.size - (transfer.mark - self._share_now()))

    def _share_now(self) -> float:
        if not self.queue_length:
            return 0.0
        return self.share + self.rate.between(self.updated, self.clock.time) / self.queue_length

    def _enqueue(self, transfer: Transfer) -> None:
        self.share = self._share_now()
        self._resize(+1)
        transfer.mark = self.share + self._work(transfer)
        heappush(self.by_finish, (transfer.mark, self._ticket(), transfer))
        self.serve_next()
        if self.pipelined and self.target is not None:
            self._begin(transfer)

    def _take_finished(self) -> Transfer:
        mark, _, transfer = heappop(self.by_finish)
        self.share = mark
        self._resize(-1)
        return transfer

    def _work(self, transfer: Transfer) -> float:
        return transfer.size

    def _reckon_anew(self) -> None:
        self.share = self._share_now()
        self._resize(0)
        self.serve_next()

    def serve_next(self) -> None:
        heap = self.by_finish
        while heap and heap[0][2].cancelled:
            heappop(heap)
        now = self.clock.time
        rest = (heap[0][0] - self.share) * self.queue_length if heap else inf
        self.work_done.set(now if rest <= 0 else inf if rest == inf else self.rate.reaching(now, rest))
