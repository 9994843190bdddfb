"""Test simulated quantities with confidence intervals that hold for any distribution.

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
"""The probability that one confidence interval misses the true value.

A run may use up to a thousand intervals, and still raise a false alarm with a chance below 1e-4.
"""


@dataclass(frozen=True)
class Experiment:
    """Independent simulated values of a quantity in one case, with the limit claimed for it."""

    where: Mapping[str, object]
    claimed: float
    replicas: Floats
    bias: float = 0.0
    """How far the quantity's true median at the simulated size n may lie from its limit."""


def median_interval(replicas: Floats) -> tuple[float, float]:
    """Return a confidence interval for the median of a distribution, from independent samples.

    It misses with probability at most ``FALSE_ALARM``. Too few samples raise ``ValueError``.
    """
    count = len(replicas)
    rank = np.count_nonzero(2 * scipy.special.bdtr(np.arange(count), count, 0.5) <= FALSE_ALARM)
    if rank == 0:
        raise ValueError(
            f"{count} random samples are too few for a confidence interval for their median; "
            "simulate more replicas"
        )
    ascending = np.sort(replicas)
    return float(ascending[rank - 1]), float(ascending[-rank])


def mean_interval(replicas: NDArray[Any], low: float, high: float) -> tuple[float, float]:
    """Return a confidence interval for the mean of a variable that lies between two known bounds.

    This is Maurer and Pontil's empirical Bernstein interval. It misses the mean with probability at
    most ``FALSE_ALARM``, at any number of samples.
    """
    if not low <= replicas.min() <= replicas.max() <= high:
        raise ValueError(
            f"a simulated value lies outside [{low}, {high}], the range that the confidence "
            "interval for the mean assumes"
        )
    count, depth, mean = len(replicas), math.log(4 / FALSE_ALARM), float(replicas.mean())
    margin = math.sqrt(2 * replicas.var(ddof=1) * depth / count)
    margin += 7 * (high - low) * depth / (3 * (count - 1))
    return max(low, mean - margin), min(high, mean + margin)


def limits_hold(subject: str, experiments: Iterable[Experiment]) -> Evidence:
    """Test that each claimed limit lies in the confidence interval for the simulated median.

    Each interval is first widened by the bias that is allowed at the simulated size.
    """
    records, widest = [], 0.0
    for experiment in experiments:
        low, high = median_interval(experiment.replicas)
        low, high = low - experiment.bias, high + experiment.bias
        where = {name: str(value) for name, value in experiment.where.items()}
        record = {
            "where": where,
            "replicas": len(experiment.replicas),
            "interval": [low, high],
            "bias_allowance": experiment.bias,
            "claimed": experiment.claimed,
        }
        if not low <= experiment.claimed <= high or np.isnan(experiment.replicas).any():
            summary = (
                f"at {describe(where)}, simulation puts {subject} in [{low:.5g}, {high:.5g}], "
                f"not at {experiment.claimed:.5g} (false-alarm probability {FALSE_ALARM:g})"
            )
            return refutation(
                Kind.STATISTICAL, Counterexample(summary, record), false_alarm=FALSE_ALARM
            )
        records.append(record)
        widest = max(widest, (high - low) / 2 / abs(experiment.claimed or 1))
    if not records:
        return Evidence(Kind.STATISTICAL, Outcome.UNDECIDED, "nothing was simulated")
    summary = (
        f"simulation matches {subject} in {counted(len(records), 'case')}, "
        f"with confidence intervals of ±{100 * widest:.2g}% or less, any allowance for bias at "
        "finite size included"
    )
    details = {"experiments": records, "false_alarm": FALSE_ALARM * len(records)}
    return Evidence(Kind.STATISTICAL, Outcome.SUPPORTS, summary, details)
