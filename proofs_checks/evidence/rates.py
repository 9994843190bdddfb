"""A bound C · size^−order with no usable constant: check the order, and measure C."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from proofs_checks.claim import Check, Part
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.statistical import FALSE_ALARM, median_interval
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, describe, refutation

GROWTH = 1.2
"""How much error · size^order may grow between the last two sizes."""
SIMULATED_GROWTH = 2.0
"""The same for medians, whose sizes lie far apart."""


@dataclass(frozen=True)
class Rate:
    order: float
    error: Callable[[Case, int, Context], Any]
    """A number, or an array with one for each replica."""

    def faster(self, order: float) -> dict[str, "Rate"]:
        return {f"order {order:g}": replace(self, order=order)}


def rate(
    name: str,
    printed: Rate,
    size: str,
    sizes: Callable[[Context], Sequence[int]],
    cases: Cases,
    controls: Mapping[str, Rate],
    corrected: Rate | None = None,
    note: Callable[[], str] | None = None,
) -> Part[Rate]:
    """``note`` adds a computed remark, such as where the printed bound starts to say something."""

    def run(claim: Rate, context: Context) -> Evidence:
        steps, records, constant = sizes(context), [], 0.0
        power = {0: "", 0.5: f"/√{size}", 1: f"/{size}"}.get(
            claim.order, f"/{size}^{claim.order:g}"
        )
        for case in cases(context):
            errors = [np.abs(claim.error(case, step, context)) for step in steps]
            if not all(np.isfinite(error).all() for error in errors):
                raise ArithmeticError("an error is not finite")
            simulated = np.ndim(errors[0]) > 0
            kind = Kind.STATISTICAL if simulated else Kind.NUMERIC
            typical = [float(np.median(error)) for error in errors]
            record: dict[str, object] = {"where": shown(case), size: list(steps), "errors": typical}
            before, after = typical[-2:]
            if simulated:
                before, after = median_interval(errors[-2])[1], median_interval(errors[-1])[0]
                record["replicas"] = len(errors[-1])
            allowed = SIMULATED_GROWTH if simulated else GROWTH
            if after > allowed * before * (steps[-2] / steps[-1]) ** claim.order:
                trend = ", ".join(
                    f"{e:.5g} at {size} = {s}" for e, s in zip(typical, steps, strict=True)
                )
                summary = f"at {describe(shown(case))}, {name} is {trend}, not O(1{power})"
                return refutation(kind, Counterexample(summary, record))
            records.append(record)
            constant = max(
                constant, *(e * s**claim.order for e, s in zip(typical, steps, strict=True))
            )
        summary = (
            f"{name} stays within {constant:.3g}{power} for {size} from {steps[0]:,} "
            f"to {steps[-1]:,}{' in the median' * simulated}{f'. {note()}' if note else ''}"
        )
        details: dict[str, object] = {"constant": constant, "order": claim.order, "runs": records}
        if simulated:
            details["false_alarm"] = 2 * FALSE_ALARM * len(records)
        return Evidence(kind, Outcome.SUPPORTS, summary, details)

    return Part(name, printed, [Check(run, controls)], corrected)


def first_informative(bound: Callable[[float], float], trivial: float) -> str:
    """The n from which a falling bound is below what is true anyway, as a power of ten.

    >>> first_informative(lambda n: 1000 / n, trivial=0.5)
    '10^3.3'
    """
    exponent = scipy.optimize.brentq(lambda power: math.log(bound(10.0**power) / trivial), 1, 300)
    return f"10^{exponent:.1f}"
