"""A guard's judgement as text and as JSON."""

import json
import math
from dataclasses import asdict

from verify.guard.baseline import parameters
from verify.guard.judgement import Judgement, Status
from verify.guard.measurement import Measurement

FORMAT = 1


def describe(judgement: Judgement) -> str:
    """Plain text, which serves a terminal and an assertion alike."""
    finest = judgement.results[-1]
    rows = [("Result", "Points", "Step", "L1 error", "Order")] + [
        (
            each.sample.name,
            f"{len(each.sample.x):,}",
            f"{each.step:.3g}",
            f"{each.error:.3e}",
            "" if order is None else f"{order:.2f}",
        )
        for each, order in zip(judgement.results, [None, *judgement.orders], strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]
    lines = [f"Against {judgement.problem}", "", *table, "", *_details(finest), ""]
    lines += [f"Note: {note}." for note in judgement.notes]
    if judgement.status is Status.PASSED:
        order = (
            ""
            if judgement.observed_order is None
            else f", and the observed order is {judgement.observed_order:.2f}"
        )
        lines.append(
            f"PASSED: the error {finest.error:.3g} is within the tolerance "
            f"{judgement.tol:g}{order}."
        )
    lines += [
        f"{judgement.status.upper()}: {reason}."
        for reason in judgement.failures or judgement.doubts
    ]
    if cause := judgement.cause:
        lines.append(
            f"Likely cause: {cause.message}. Allowing for it, the error is {cause.error:.2g}."
        )
    return "\n".join(lines)


def _details(result: Measurement) -> list[str]:
    start, end = result.sample.extent
    kind = "cell averages" if result.sample.cells else "values"
    negative = (
        f"{len(result.negative):,}, down to {result.negative.min():.3g}"
        if len(result.negative)
        else "none"
    )
    return [
        f"{result.sample.name}: {kind} on [{start:.4g}, {end:.4g}], which holds "
        f"{result.covered:.1%} of the reference's mass",
        "  largest error    {:.3g}, at x = {:.4g}".format(*result.largest_error),
        "  mass             {:.8g}, against {:.8g} on this range".format(*result.moment(0)),
        "  length           {:.8g}, against {:.8g} on this range".format(*result.moment(1)),
        f"  negative values  {negative}",
    ]


def render(judgement: Judgement) -> str:
    report = {
        "format": FORMAT,
        "status": judgement.status,
        "passed": judgement.status is Status.PASSED,
        "parameters": parameters(judgement),
        "tol": judgement.tol,
        "error": _finite(judgement.results[-1].error),
        "observed_order": judgement.observed_order,
        "orders": judgement.orders,
        "reasons": judgement.failures or judgement.doubts,
        "notes": judgement.notes,
        "cause": judgement.cause and asdict(judgement.cause),
        "results": [_result(each) for each in judgement.results],
    }
    return json.dumps(report, indent=2, allow_nan=False) + "\n"


def _result(result: Measurement) -> dict[str, object]:
    numbers = {
        "step": result.step,
        "error": result.error,
        "noise": result.noise,
        "covered": result.covered,
    }
    numbers |= zip(("largest_error", "largest_error_at"), result.largest_error, strict=True)
    numbers |= zip(("mass", "reference_mass"), result.moment(0), strict=True)
    numbers |= zip(("length", "reference_length"), result.moment(1), strict=True)
    return {
        "name": result.sample.name,
        "points": len(result.sample.x),
        "range": result.sample.extent,
        **{name: _finite(value) for name, value in numbers.items()},
        "negative_values": len(result.negative),
        "not_finite_values": len(result.not_finite),
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
