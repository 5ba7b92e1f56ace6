"""Means, paired differences and regret over seeds. `Results` describes each."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from netcachesim.errors import InputError, one_of
from netcachesim.experiments.grid import Label
from netcachesim.experiments.samples import Sample, beside, parameters_of, partners
from netcachesim.results.curves import WEIGHTS, check_slots
from netcachesim.results.intervals import interval_table, intervals_by_row
from netcachesim.results.metrics import HIGHER, LOWER, described


def intervals(samples: Sequence[Sample], metric: str, level: float) -> pd.DataFrame:
    """A row for each point."""
    check_metric(samples, metric)
    table = interval_table([list(sample.figures(metric).values()) for sample in samples], level)
    warn_of_gaps(samples, table.seeds, f"failed or have no {metric}")
    return beside(_keys(samples), table)


def differences(
    samples: Sequence[Sample], metric: str, baseline: Label, parameter: str, level: float, sign: int = 1
) -> pd.DataFrame:
    """A row for each point but the baseline's: its figure less the baseline's, times `sign`."""
    check_metric(samples, metric)
    pairs = partners(samples, parameter, baseline)
    table = interval_table([sign * np.array(s.minus(base, metric)) + 0.0 for s, base in pairs.items()], level)
    warn_of_gaps(pairs, table.seeds, f"failed, have no {metric}, or have no run of {baseline} to pair with")
    return beside(_keys(list(pairs)), table)


def regret_curves(
    samples: Sequence[Sample], metric: str, oracle: Label, parameter: str, level: float, sign: int
) -> dict[Sample, pd.DataFrame]:
    """For each point that can be paired, the regret summed over stations and up to each slot."""
    if metric in WEIGHTS:
        raise InputError(f'metric "{metric}" cannot be summed over slots. Give one such as "hits".')
    pairs, curves, counts, unlike = partners(samples, parameter, oracle), {}, [], []
    for sample, base in pairs.items():
        own, theirs = sample.tables("slots"), base.tables("slots")
        gaps = []
        for seed in (seed for seed in own if seed in theirs):
            one, other = (_by_slot(tables[seed], metric) for tables in (own, theirs))
            one, other = one.align(other, join="inner", axis=0)
            gaps.append(sign * (one.total - other.total) + 0.0)
            if not np.allclose(one.length, other.length):
                unlike.append(sample.name(sample.labels))
        counts.append(len(gaps))
        if gaps:
            curves[sample] = intervals_by_row(gaps, level)
    if not curves:
        raise InputError(f"no finished run can be paired with one of {oracle}. See results.failures().")
    warn_of_gaps(pairs, counts, f"failed, or have no run of {oracle} to pair with")
    if unlike:
        warnings.warn(
            f"the slots of {unlike[0]} differ in length from those of {oracle}, so slots of the same number "
            "cover different times. Compare totals with regret().",
            stacklevel=3,
        )
    return curves


def stacked(curves: dict[Sample, pd.DataFrame]) -> pd.DataFrame:
    """The curves in one table, each row with its parameters and `slot`."""
    table = pd.concat(curves.values()).rename_axis("slot").reset_index()
    keys = _keys(list(curves))
    rows = keys.index.repeat([len(curve) for curve in curves.values()])
    return beside(keys.loc[rows].reset_index(drop=True), table)


def the_oracle(samples: Sequence[Sample], parameter: str, named: Label) -> Label:
    """The value of the parameter that is named, or else the only one whose runs are an oracle's."""
    if named is not None:
        return named
    one_of("parameter", parameter, parameters_of(samples))
    oracles = list(
        dict.fromkeys(s.labels[parameter] for s in samples if s.is_oracle and parameter in s.labels)
    )
    if len(oracles) != 1:
        found = f"{', '.join(map(str, oracles))} are all oracles" if oracles else "no policy is an oracle"
        raise InputError(f"{found}. Name the one to measure regret against with oracle=.")
    return oracles[0]


def regret_sign(metric: str, better: str | None) -> int:
    """What turns a difference from the oracle into a regret, which is positive if the oracle is better."""
    better = better or described(metric).better
    if better is None:
        raise InputError(
            f'is more "{metric}" better or worse? Say so with better="higher" or better="lower".'
        )
    return -1 if one_of("better", better, [HIGHER, LOWER]) == HIGHER else 1


def check_metric(samples: Sequence[Sample], metric: str) -> None:
    """Raise an `InputError` unless the runs that finished have this figure, and it is no text."""
    check_finished(samples)
    finished = [run for sample in samples for run in sample.finished]
    one_of("metric", metric, dict.fromkeys(name for run in finished for name in run.figures))
    if any(isinstance(run.figures.get(metric), str) for run in finished):
        raise InputError(f'metric "{metric}" is text, and has no mean. Choose one that is a number.')


def check_finished(samples: Sequence[Sample]) -> None:
    """Raise an `InputError` if no run finished."""
    if not any(sample.finished for sample in samples):
        cause = next((f" The first: {run.error}" for sample in samples for run in sample.runs), "")
        raise InputError(f"no run finished, so there are no figures. Mend that and run again.{cause}")


def _by_slot(slots: pd.DataFrame, metric: str) -> pd.DataFrame:
    check_slots(slots, metric)
    groups = slots.groupby("slot")
    return pd.DataFrame({"total": groups[metric].sum().cumsum(), "length": groups.length.mean()})


def _keys(samples: Sequence[Sample]) -> pd.DataFrame:
    labels = [sample.labels for sample in samples]
    return pd.DataFrame(labels, index=range(len(labels)), columns=parameters_of(samples))


def warn_of_gaps(samples: Iterable[Sample], counts: Iterable[int], reason: str) -> None:
    """Warn if fewer runs count than the samples have."""
    planned = sum(len(sample.runs) for sample in samples)
    if left_out := planned - sum(counts):
        warnings.warn(
            f"{left_out} of {planned} runs are left out: they {reason}. The rest may not be typical of them.",
            stacklevel=4,
        )
