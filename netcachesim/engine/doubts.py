"""What is allowed, but gives numbers that are easy to misread. Each doubt becomes a warning."""

from __future__ import annotations

import math
from collections.abc import Iterator

from netcachesim.engine.control.run import Plan
from netcachesim.policies.base import EvictionRule
from netcachesim.results.result import Result


def doubts_before(plan: Plan) -> Iterator[str]:
    """Those that the scenario itself raises."""
    layout, policy = plan.layout, plan.policy
    reactive = isinstance(policy, EvictionRule)
    if reactive and layout.network.misses == "direct":
        yield (
            f'with misses="direct" no miss passes through a station, so {policy.name} has nothing '
            'to keep. Use misses="backhaul", or a policy that fills caches.'
        )
    largest, smallest = layout.capacities.max(initial=0), plan.workload.catalog.sizes.min()
    if (reactive or plan.places) and 0 < largest < smallest:
        yield (
            f"the largest cache holds {largest:g} bytes and the smallest content has {smallest:g}, so no "
            'whole content fits. Give the cache a unit or a share, such as "2 GB" or "10%".'
        )
    learns = plan.places and policy.feedback != "none" and not policy.is_oracle
    if learns and plan.max_slots is None and 0 < plan.expected_slots <= 1:
        yield (
            f"the run lasts {plan.horizon:g} s, which is no more than one slot, so {policy.name} decides "
            "only once, before it has seen a request. Give a shorter slot_length, or --slot."
        )
    longest = max(channel.link.mean_delay for channel in layout.channels)
    if 0 < longest < 100 * (step := math.ulp(plan.horizon)):
        yield (
            f"after {plan.horizon:g} s the clock moves in steps of {step:.2g} s, so delays of {longest:g} s "
            "are off by rounding, and latencies with them. Shorten the run."
        )


def doubts_after(plan: Plan, result: Result) -> Iterator[str]:
    """Those that only the run can show."""
    has_room = plan.layout.capacities.max(initial=0) >= plan.workload.catalog.sizes.min()
    had_reports = result.summary["requests"] and (result.slots.slot > 0).any()
    if plan.places and has_room and had_reports and not result.slots.listed.any():
        yield (
            f"{plan.policy.name} never placed a content. One worth zero or less is not placed, so check that "
            'observe() changes what values() returns. With feedback="cached", start the values above zero.'
        )
