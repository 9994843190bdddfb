"""Statistical evidence: exact, distribution-free intervals for the median of independent replicas.

A quantity that converges in probability has a median with the same limit, and an interval between
two order statistics covers the median with a known probability whatever the law. So the false-alarm
probability rests on no normal approximation, only on the stated allowance for bias at finite n.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from geomatch.arguments import Floats
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)

FALSE_ALARM = 1e-7
"""For each interval. A run may use up to a thousand of them and stay below 1e-4."""


@dataclass(frozen=True)
class Experiment:
    where: Mapping[str, object]
    claimed: float
    replicas: Floats
    bias: float = 0.0
    """How far the median at this n may lie from its limit."""


def median_interval(replicas: Floats) -> tuple[float, float]:
    """An interval that misses the median with probability at most ``FALSE_ALARM``."""
    count = len(replicas)
    rank = np.count_nonzero(2 * scipy.special.bdtr(np.arange(count), count, 0.5) <= FALSE_ALARM)
    if rank == 0:
        raise ValueError(f"{count} replicas are too few for an interval")
    ascending = np.sort(replicas)
    return float(ascending[rank - 1]), float(ascending[-rank])


def mean_interval(replicas: NDArray[Any], low: float, high: float) -> tuple[float, float]:
    """Maurer and Pontil's empirical Bernstein interval, for a variable within these bounds.

    It misses the mean with probability at most ``FALSE_ALARM``, at any number of replicas.
    """
    if not low <= replicas.min() <= replicas.max() <= high:
        raise ValueError(f"a replica lies outside [{low}, {high}]")
    count, depth, mean = len(replicas), math.log(4 / FALSE_ALARM), float(replicas.mean())
    margin = math.sqrt(2 * replicas.var(ddof=1) * depth / count)
    margin += 7 * (high - low) * depth / (3 * (count - 1))
    return max(low, mean - margin), min(high, mean + margin)


def limits_hold(subject: str, experiments: Iterable[Experiment]) -> Evidence:
    """Each claimed limit must lie in its interval, widened by the allowance for bias."""
    records, widest = [], 0.0
    for each in experiments:
        low, high = median_interval(each.replicas)
        low, high = low - each.bias, high + each.bias
        where = {name: str(value) for name, value in each.where.items()}
        record = {
            "where": where,
            "replicas": len(each.replicas),
            "interval": [low, high],
            "bias_allowance": each.bias,
            "claimed": each.claimed,
        }
        if not low <= each.claimed <= high or np.isnan(each.replicas).any():
            summary = (
                f"at {describe(where)}, simulation puts {subject} in [{low:.5g}, {high:.5g}], "
                f"not at {each.claimed:.5g} (false-alarm probability {FALSE_ALARM:g})"
            )
            return refutation(
                Kind.STATISTICAL, Counterexample(summary, record), false_alarm=FALSE_ALARM
            )
        records.append(record)
        widest = max(widest, (high - low) / 2 / abs(each.claimed or 1))
    if not records:
        return Evidence(Kind.STATISTICAL, Outcome.UNDECIDED, "nothing was simulated")
    summary = (
        f"simulation matches {subject} in {counted(len(records), 'setting')}, "
        f"with intervals of ±{100 * widest:.2g}% or less, any allowance for bias included"
    )
    details = {"experiments": records, "false_alarm": FALSE_ALARM * len(records)}
    return Evidence(Kind.STATISTICAL, Outcome.SUPPORTS, summary, details)
