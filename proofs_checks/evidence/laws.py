"""Test random draws against a claimed distribution, by the Dvoretzky–Kiefer–Wolfowitz bound."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import FALSE_ALARM
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.findings import Evidence, Outcome
from proofs_checks.proving.reading import Method, Said

QUANTILES = 500
OUTSIDE = (0.05, 1, 2)
"""Distances beyond the extreme draws at which a claimed distribution function is tested too."""


def by_draws(
    variable: str, draw: Callable[[np.random.Generator], Any], **parameters: int
) -> Method:
    r"""Return a method that tests a formula for ``\mathbb P(variable \le x)`` against random draws.

    The values of x are quantiles of the draws, and a few others. One confidence band holds at all
    of them together, so the probability of a false alarm is that of a single interval.
    """

    @cache
    def draws(context: Context) -> Any:
        return np.sort(draw(context.rng("law", variable, parameters)))

    def cases(context: Context) -> Iterator[Case]:
        values = draws(context)
        inside = values[np.linspace(0, len(values) - 1, QUANTILES + 1).astype(int)].round(6)
        outside = [end for far in OUTSIDE for end in (inside[0] - far, inside[-1] + far)]
        for x in dict.fromkeys(map(float, [*inside, inside[QUANTILES // 2] + 0.5, *outside])):
            yield SimpleNamespace(**parameters, x=x)

    def allowed(context: Context) -> float:
        return math.sqrt(math.log(2 / FALSE_ALARM) / (2 * len(draws(context))))

    def at_most(v: Case, threshold: Any) -> Interval:
        values, margin = draws(v.context), allowed(v.context)
        share = int(values.searchsorted(float(threshold), side="right")) / len(values)
        return estimated(max(share - margin, 0), min(share + margin, 1))

    method = on_instances(
        cases, {rf"\mathbb P({variable} \le)": at_most}, subject="the probability"
    )

    def run(said: Said, context: Context) -> Evidence:
        found, count = method(said, context), len(draws(context))
        if found.outcome is not Outcome.SUPPORTS:
            return found
        summary = (
            f"the distribution function of {count:,} draws is within {allowed(context):.2g} of "
            "the stated one"
        )
        return replace(found, summary=summary, details={"count": count, "false_alarm": FALSE_ALARM})

    return run
