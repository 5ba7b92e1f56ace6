"""One direction of a link: its delay, and how first and last bytes pass along it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from netcachesim.engine.clock import DELIVERY, LOOKUP, Clock
from netcachesim.engine.reference.transfer import Transfer
from netcachesim.engine.steps import Steps

if TYPE_CHECKING:
    from netcachesim.engine.reference.nodes import Node


class Wire:
    """A link with a delay and no limit on its rate.

    Attributes:
        back: The link's other direction.
        down_until: When its last outage ends. Whatever is to be sent waits until then.
        source: The node that sends on it.
        target: The node that receives; `None` on a radio, where `deliver` takes each transfer instead.
    """

    back: Wire
    source: Node
    deliver: Callable[[Transfer, float], None]

    def __init__(self, clock: Clock, delay: float | Steps, cost: float, pipelined: bool) -> None:
        self.clock = clock
        self.target: Node | None = None
        self.delay = 0.0 if isinstance(delay, Steps) else delay
        self.delays = delay if isinstance(delay, Steps) else None
        self.cost = cost
        self.pipelined = pipelined
        self.last_arrival = self.down_until = 0.0
        self.queue_length = 0
        self.carried = self.busy_time = self.queue_area = self.updated = 0.0

    def arrival(self) -> float:
        """When something sent now arrives. It pays the delay in force, and overtakes nothing."""
        now = self.clock.time
        if self.delays is None:
            return now + self.delay
        self.last_arrival = max(self.last_arrival, now + self.delays.at(now))
        return self.last_arrival

    def carry(self, action: Callable[[Any], None], subject: Any, rank: int = LOOKUP) -> None:
        """Call `action(subject)` at the far end: at once, if getting there takes no time."""
        clock = self.clock
        if self.down_until > clock.time:
            clock.call_at(self.down_until, rank, lambda _: self.carry(action, subject, rank))
            return
        time = clock.time + self.delay if self.delays is None else self.arrival()
        if time > clock.time:
            clock.call_at(time, rank, action, subject)
        else:
            action(subject)

    def first_byte(self, transfer: Transfer) -> None:
        """The transfer's first byte has reached this link."""
        transfer.entered = True
        self._enqueue(transfer)

    def last_byte(self, transfer: Transfer) -> None:
        """All of the transfer has reached this link."""
        # Letting go of the leader ends a cycle, which would otherwise wait for the garbage collector.
        transfer.whole, transfer.leader = True, None
        if not transfer.entered:
            transfer.entered = True
            self._enqueue(transfer)
        elif transfer.served:
            self._send_last_byte(transfer)

    def count(self, transfer: Transfer) -> None:
        """Count the bytes of a transfer that has crossed, and charge its request."""
        if transfer.counted:
            self.carried += transfer.size
        if self.cost and transfer.request is not None:
            transfer.request.cost += self.cost * (transfer.size / transfer.request.size)

    def fail(self, until: float) -> None:
        """Carry nothing until then. What has left the link still arrives."""
        self.down_until = max(self.down_until, until)

    def withdraw(self, transfer: Transfer) -> None:
        """Take a cancelled transfer out of the queue. Call `serve_next` once all are out."""

    def serve_next(self) -> None:
        """Set the alarm for the next transfer to finish."""

    def progress(self, transfer: Transfer) -> float:
        """The bytes of work done on a transfer in the queue."""
        return transfer.size

    def usage(self, time: float) -> tuple[float, float, float]:
        """Up to `time`: bytes carried, seconds busy, and the integral of the queue length."""
        since = max(0.0, time - self.updated) if self.queue_length else 0.0
        return self.carried, self.busy_time + since, self.queue_area + since * self.queue_length

    def _enqueue(self, transfer: Transfer) -> None:
        transfer.served = True
        if transfer.whole:
            self._send_last_byte(transfer)
        elif self.target is not None:
            self._send_first_byte(transfer)

    def _send_first_byte(self, transfer: Transfer) -> None:
        if not transfer.cancelled:
            self.carry(lead, transfer, DELIVERY)

    def _send_last_byte(self, transfer: Transfer) -> None:
        if self.down_until > self.clock.time:
            self.clock.call_at(self.down_until, DELIVERY, self._send_after_outage, transfer)
            return
        transfer.left = True
        if self.cost:
            self.count(transfer)
        elif transfer.counted:
            self.carried += transfer.size
        if transfer.payer is not None:
            transfer.payer.backhaul_bytes += transfer.size
        if self.target is None:
            self.deliver(transfer, self.clock.time + self.delay if self.delays is None else self.arrival())
        else:
            self.carry(self.target.receive, transfer, DELIVERY)

    def _send_after_outage(self, transfer: Transfer) -> None:
        if not transfer.cancelled:
            self._send_last_byte(transfer)


def lead(transfer: Transfer) -> None:
    """The first byte has crossed, so the transfers that follow can queue for their own links."""
    transfer.leading = True
    for follower in transfer.followers:
        if not follower.entered:
            follower.entered = True
            follower.link._enqueue(follower)
