"""What each figure is called, its unit, and whether more of it is better."""

from __future__ import annotations

import math
from typing import NamedTuple

from netcachesim.results.intervals import Estimate

Units = tuple[tuple[float, str], ...]
"""The size and the name of each unit, smallest first."""

PERCENT: Units = ((0.01, "%"),)
SECONDS: Units = ((1e-3, "ms"), (1, "s"))
CLOCK: Units = (*SECONDS, (60, "min"), (3600, "h"), (86400, "days"))
BYTES: Units = ((1, "B"), (1e3, "kB"), (1e6, "MB"), (1e9, "GB"), (1e12, "TB"))
RATE: Units = ((1, "b/s"), (1e3, "kb/s"), (1e6, "Mb/s"), (1e9, "Gb/s"))
HIGHER, LOWER = "higher", "lower"
_MOST_DECIMALS = 6


class Metric(NamedTuple):
    """A figure as people read it. `better` is `HIGHER`, `LOWER`, or `None` where that is not known."""

    name: str
    units: Units = ((1, ""),)
    better: str | None = None

    def unit(self, magnitude: float) -> tuple[float, str]:
        """The largest unit that such a value fills; for zero, the plain one."""
        if not 0 < abs(magnitude) < math.inf:
            magnitude = 1
        return max((unit for unit in self.units if unit[0] <= abs(magnitude)), default=self.units[0])

    def written(self, figure: Estimate | None, is_difference: bool = False) -> str:
        """Such as "45.1 ± 0.3%", with enough decimals to show the margin. A difference of % is in points."""
        if figure is None:
            return "-"
        size, unit = self.unit(figure.mean)
        mean, margin = figure.mean / size, figure.margin / size
        decimals = 1 if unit == "%" else _decimals(mean, 3) if mean % 1 or size > 1 else 0
        # A small figure must not read as none, unless rounding is all there is to it.
        needed = _decimals(mean, 2 if is_difference else 1), _decimals(margin, 1)
        decimals = max([decimals, *(count for count in needed if count <= _MOST_DECIMALS)])
        text = f"{mean:,.{decimals}f}" + (f" ± {margin:,.{decimals}f}" if math.isfinite(margin) else "")
        if unit == "%":
            return text + (" points" if is_difference else "%")
        return f"{text} {unit}".rstrip()


def _decimals(value: float, digits: int) -> int:
    """How many decimals show so many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value)))) if 0 < abs(value) < math.inf else 0


_KNOWN = {
    "hits": Metric("hits", better=HIGHER),
    "misses": Metric("misses", better=LOWER),
    "hit_ratio": Metric("hit ratio", PERCENT, HIGHER),
    "byte_hit_ratio": Metric("byte hit ratio", PERCENT, HIGHER),
    "latency_mean": Metric("mean latency", SECONDS, LOWER),
    "latency_p50": Metric("median latency", SECONDS, LOWER),
    "latency_p95": Metric("p95 latency", SECONDS, LOWER),
    "latency_p99": Metric("p99 latency", SECONDS, LOWER),
    "stall_mean": Metric("mean stall", SECONDS, LOWER),
    "bytes": Metric("bytes asked for", BYTES),
    "backhaul_bytes": Metric("backhaul", BYTES, LOWER),
    "fill_bytes": Metric("fills", BYTES, LOWER),
    "backhaul_ratio": Metric("backhaul ratio", better=LOWER),
    "cost": Metric("cost", better=LOWER),
    "utility": Metric("utility", better=HIGHER),
    "length": Metric("slot length", CLOCK),
    "utilisation": Metric("utilisation", PERCENT),
    "queue_length": Metric("queue length", ((1, "transfers"),)),
    "throughput": Metric("throughput", RATE),
}


def described(key: str) -> Metric:
    """The metric of this column. One of the user's own has no unit."""
    return _KNOWN.get(key, Metric(key.replace("_", " ")))
