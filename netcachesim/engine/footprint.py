"""How much memory a run will need, so that one that cannot fit is refused before it starts."""

from __future__ import annotations

import contextlib
from pathlib import Path

from netcachesim.engine.control.run import Plan
from netcachesim.errors import InputError
from netcachesim.policies.base import EvictionRule
from netcachesim.units import format_size

# Bytes at the peak. They err on the low side, so that a run that would fit is never refused.
_A_KEPT_REQUEST, _A_FORESEEN_REQUEST, _A_SLOT, _A_STATION_AND_CONTENT = 96, 40, 1000, 32
_A_CACHED_CONTENT = {"compiled": 140, "simpy": 250}
_NOT_WORTH_ASKING = 1e8
_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def check_memory(plan: Plan, engine: str, keep_requests: bool) -> None:
    """Raise an `InputError` with the estimate and the mend, if the run cannot fit."""
    parts = _needs(plan, engine, keep_requests)
    total = sum(size for size, _, _ in parts)
    if total > _NOT_WORTH_ASKING and total > (there_is := memory_limit()):
        size, what, mend = max(parts)
        raise InputError(
            f"this run needs about {format_size(total)} of memory, and there is {format_size(there_is)}. "
            f"{format_size(size)} of it is for {what}. {mend}."
        )


def memory_limit() -> float:
    """The machine's memory, or the container's or the process's share of it."""
    import psutil

    limits = [psutil.virtual_memory().total]
    for file in _LIMIT_FILES:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text(encoding="ascii")))
    if hasattr(psutil, "RLIMIT_AS"):
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def _needs(plan: Plan, engine: str, keep_requests: bool) -> list[tuple[float, str, str]]:
    """Bytes, what for, and how to need fewer."""
    layout, policy, sizes = plan.layout, plan.policy, plan.workload.catalog.sizes
    requests, slots = plan.expected_requests, plan.expected_slots * max(1, layout.station_count)
    needs = [(slots * _A_SLOT, f"the log of {slots:,.0f} slots", "Use longer slots, or a shorter run")]
    if keep_requests:
        needs.append((requests * _A_KEPT_REQUEST, f"{requests:,.0f} requests", "Pass keep_requests=False"))
    if isinstance(policy, EvictionRule):
        held = min(requests, (layout.capacities / sizes.mean()).clip(max=len(sizes)).sum())
        what = f"{held:,.0f} cached contents"
        needs.append((held * _A_CACHED_CONTENT[engine], what, "Use fewer or smaller caches"))
        if policy.is_oracle:
            needs.append((requests * _A_FORESEEN_REQUEST, f"{policy.name}'s future", "Use fewer requests"))
    elif plan.places:
        what = f"placements of {len(sizes):,} contents at {layout.station_count:,} stations"
        size = layout.station_count * len(sizes) * _A_STATION_AND_CONTENT
        needs.append((size, what, "Use fewer contents or stations, or an eviction rule"))
    return needs
