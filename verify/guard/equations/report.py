"""The judgement on a solver for f or g, as text and as JSON."""

from verify.guard.equations.judgement import DensityJudgement
from verify.guard.equations.measurement import Measurement
from verify.guard.report import (
    aligned,
    as_json,
    columns_judged,
    conclusion,
    limit_as_json,
    limit_table,
)


def describe(judgement: DensityJudgement) -> str:
    """Plain text, which serves a terminal and an assertion alike."""
    finest, convergence = judgement.results[-1], judgement.convergence
    orders = [None, *convergence.orders]
    if judgement.assessment and judgement.assessment.study.keeps_the_grid:
        orders = [None] * len(orders)
    rows = [("Result", "Points", "Step", "L1 error", "Order")] + [
        (
            each.sample.name,
            f"{len(each.sample.x):,}",
            f"{each.step:.3g}",
            f"{each.error:.3e}",
            "" if order is None else f"{order:.2f}",
        )
        for each, order in zip(judgement.results, orders, strict=True)
    ]
    order = judgement.observed_order
    passed = f"the error {finest.error:.3g} is within the tolerance {judgement.tol:g}" + (
        "" if order is None else f", and the observed order is {order:.2f}"
    )
    judged = columns_judged({each.sample.name: each.sample.judged for each in judgement.results})
    lines = [
        f"Against {judgement.problem}",
        *judged,
        "",
        *aligned(rows),
        "",
        *limit_table(judgement.assessment),
        *_details(finest),
    ]
    return "\n".join([*lines, "", *conclusion(judgement, passed)])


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


def render(judgement: DensityJudgement) -> str:
    return as_json(
        judgement,
        parameters=judgement.parameters,
        tol=judgement.tol,
        error=judgement.results[-1].error,
        observed_order=judgement.observed_order,
        orders=judgement.convergence.orders,
        limit=limit_as_json(judgement.assessment),
        results=[_result(each) for each in judgement.results],
    )


def _result(result: Measurement) -> dict[str, object]:
    numbers = {
        "step": result.step,
        "error": result.error,
        "noise": result.noise,
        "covered": result.covered,
        "length_covered": result.length_covered,
    }
    numbers |= zip(("largest_error", "largest_error_at"), result.largest_error, strict=True)
    numbers |= zip(("mass", "reference_mass"), result.moment(0), strict=True)
    numbers |= zip(("length", "reference_length"), result.moment(1), strict=True)
    return {
        "name": result.sample.name,
        "judged": result.sample.judged,
        "points": len(result.sample.x),
        "range": result.sample.extent,
        **numbers,
        "negative_values": len(result.negative),
        "not_finite_values": len(result.not_finite),
    }
