"""Write the report on a solver for the paper's gap-density equations, as text and as JSON."""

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
from verify.printing import printable_lines


def describe(judgement: DensityJudgement) -> str:
    """Return the text report on a solver's density, for the terminal or for a failed assertion."""
    finest, convergence = judgement.results[-1], judgement.convergence
    orders = [None, *convergence.orders]
    if judgement.assessment and judgement.assessment.study.keeps_the_grid:
        orders = [None] * len(orders)
    rows = [("Result", "Points", "Step", "L1 error", "Order")] + [
        (
            result.sample.name,
            f"{len(result.sample.x):,}",
            f"{result.step:.3g}",
            f"{result.error:.3e}",
            "" if order is None else f"{order:.2f}",
        )
        for result, order in zip(judgement.results, orders, strict=True)
    ]
    order = judgement.observed_order
    passed = f"the relative L1 error {finest.error:.3g} is within the tolerance {judgement.tol:g}"
    if order is not None:
        passed += f", and the observed order of convergence is {order:.2f}"
    judged = columns_judged(
        {result.sample.name: result.sample.judged for result in judgement.results}
    )
    lines = [
        f"Compared with the exact solution {judgement.problem}",
        *judged,
        "",
        *aligned(rows),
        "",
        *limit_table(judgement.assessment),
        *_details(finest),
    ]
    return printable_lines([*lines, "", *conclusion(judgement, passed)])


def _details(result: Measurement) -> list[str]:
    """Return the report's lines on one result: its range, its largest error, and its totals beside
    the exact ones.
    """
    start, end = result.sample.extent
    kind = "cell averages" if result.sample.cells else "values"
    negative = (
        f"{len(result.negative):,}, down to {result.negative.min():.3g}"
        if len(result.negative)
        else "none"
    )
    return [
        f"{result.sample.name}: {kind} on [{start:.4g}, {end:.4g}], which holds "
        f"{result.covered:.1%} of the exact solution's mass",
        "  largest error    {:.3g}, at x = {:.4g}".format(*result.largest_error),
        "  mass ∫f          {:.8g}, against the exact {:.8g} on this range".format(
            *result.moment(0)
        ),
        "  length ∫x f      {:.8g}, against the exact {:.8g} on this range".format(
            *result.moment(1)
        ),
        f"  negative values  {negative}",
    ]


def render(judgement: DensityJudgement) -> str:
    """Return the JSON report on a solver for the paper's gap-density equations."""
    return as_json(
        judgement,
        parameters=judgement.parameters,
        tol=judgement.tol,
        error=judgement.results[-1].error,
        observed_order=judgement.observed_order,
        orders=judgement.convergence.orders,
        limit=limit_as_json(judgement.assessment),
        results=[_result(result) for result in judgement.results],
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
