"""A guard's judgement as text and as JSON."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict

from verify.guard.bias import Assessment
from verify.guard.judgement import Judgement
from verify.guard.measurement import Measurement
from verify.guard.refinement import Refined
from verify.guard.verdict import Status, Verdict, percent

FORMAT = 1


def describe(judgement: Judgement) -> str:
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


def columns_judged(by_file: Mapping[str, str]) -> list[str]:
    if len(distinct := set(by_file.values())) == 1:
        return [f"Read with {each}" for each in distinct if each]
    return [f"Read {name} with {each}" for name, each in by_file.items()]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]


def limit_table(
    assessment: Assessment | None, derived: Collection[str] = (), hides_derived: bool = False
) -> list[str]:
    """What a study converges to, with an empty line after it; nothing if there is no study.

    ``derived`` names the measures that the results do not hold themselves.
    """
    if assessment is None or assessment.study.is_one_run:
        return []
    study = assessment.study
    rows = [
        ["Limit of", "Order of differences", "Error of the total", "Largest error below a size"]
    ]
    for name, limit, total in zip(study.measures, study.limits, study.totals, strict=True):
        order = f"{limit.order:.2f}" if limit.order else f"{limit.used_order:g} (assumed)"
        error = f"{'−' if total.errors[-1] < 0 else '+'}{percent(abs(total.errors[-1]))}"
        largest = f"{percent(limit.largest)} ± {percent(limit.uncertainty)}"
        error += f" ± {percent(total.uncertainty)}"
        if name in derived:
            rows.append(
                [f"derived {name}", order, "not shown" if hides_derived else error, largest]
            )
        else:
            rows.append([name, order, error, largest])
    refined = "resolution" if study.refined is Refined.RESOLUTION else study.refined
    return [f"Extrapolated, as if the {refined} were refined without end:", *aligned(rows), ""]


def limit_as_json(assessment: Assessment | None) -> dict[str, object] | None:
    if assessment is None or assessment.study.is_one_run:
        return None
    study = assessment.study
    return {"refined": study.refined} | {
        name: {
            "order": limit.order,
            "order_used": limit.used_order,
            "total": float(total.errors[-1]),
            "total_uncertainty": total.uncertainty,
            "largest": limit.largest,
            "uncertainty": limit.uncertainty,
        }
        for name, limit, total in zip(study.measures, study.limits, study.totals, strict=True)
    }


def conclusion(verdict: Verdict, passed: str) -> list[str]:
    lines = [f"Note: {note}." for note in verdict.notes]
    lines += [f"{verdict.status.upper()}: {reason}." for reason in verdict.reasons or [passed]]
    if cause := verdict.cause:
        left = "" if cause.error is None else f" Allowing for it, the error is {cause.error:.2g}."
        lines.append(f"Likely cause: {cause.message}.{left}")
    return lines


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


def as_json(verdict: Verdict, **more: object) -> str:
    report = {
        "format": FORMAT,
        "status": verdict.status,
        "passed": verdict.status is Status.PASSED,
        "reasons": verdict.reasons,
        "notes": verdict.notes,
        "cause": verdict.cause and asdict(verdict.cause),
    }
    with_nulls = json.loads(json.dumps(report | more), parse_constant=lambda _: None)
    return json.dumps(with_nulls, indent=2) + "\n"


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
