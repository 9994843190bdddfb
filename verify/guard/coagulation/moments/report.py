"""Write the report on a coagulation solver's moments over time, as text and as JSON."""

import numpy as np

from verify.guard.coagulation import headings
from verify.guard.coagulation.judgement import DEFAULT_TOL
from verify.guard.coagulation.moments.judgement import MomentJudgement
from verify.guard.coagulation.moments.study import MomentStudy
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.judgement import Status, percent
from verify.guard.refinement import Refined
from verify.guard.report import aligned, as_json, columns_judged, conclusion
from verify.printing import printable_lines


@np.errstate(all="ignore")
def describe(judgement: MomentJudgement) -> str:
    """Return the text report on a solver's moments: how they were read, their errors, and the
    status.
    """
    finest = judgement.series[-1]
    mean = f"; the mean of {finest.replicas} random runs" if finest.replicas > 1 else ""
    ends = zip(finest.names, finest.found[:, -1], finest.exact[:, -1], strict=True)
    lines = [
        f"Compared with {headings.title(judgement.setup)}",
        *columns_judged({series.name: series.judged for series in judgement.series}),
        "The values are taken as moments of the particles' volume, and each error is the largest "
        f"relative one over time{mean}",
        "",
        *aligned(_errors(judgement)),
        "",
        *(_limits(judgement.study) if judgement.study and judgement.is_finite else []),
        f"{finest.name}, at t = {finest.times[-1]:g}:",
        *(
            f"  {name}  {found:.6g}, against the exact {exact:.6g} "
            f"({100 * (found / exact - 1):+.3g}%)"
            for name, found, exact in ends
        ),
        "",
        *headings.table_of_tests(judgement.tests),
    ]
    passed = _passed(judgement) if judgement.status is Status.PASSED else ""
    return printable_lines(lines + conclusion(judgement, passed))


def _errors(judgement: MomentJudgement) -> list[list[str]]:
    """Return the rows of the table of each result's errors in the moments, and their orders of
    convergence.
    """
    columns = [
        ["Result", *(series.name for series in judgement.series)],
        ["Times", *(f"{len(series.times):,}" for series in judgement.series)],
    ]
    for at, name in enumerate(judgement.series[-1].names):
        columns.append(
            [f"Error in {name}", *(f"{series.errors[at]:.3e}" for series in judgement.series)]
        )
        if judgement.study:
            orders = judgement.study.convergence(at).orders
            columns.append(
                ["Order", "", *("" if order is None else f"{order:.2f}" for order in orders)]
            )
    return [list(row) for row in zip(*columns, strict=True)]


def _limits(study: MomentStudy) -> list[str]:
    """Return the text lines of the report's table that gives, for each moment of a coagulation
    solver, its order of convergence and the largest error left at infinitely fine resolution.
    """
    rows = [
        [
            name,
            f"{limit.order:.2f}" if limit.order else f"{limit.used_order:g} (assumed)",
            f"{percent(float(abs(np.expm1(limit.errors)).max()))} ± {percent(limit.uncertainty)}",
        ]
        for name, limit in zip(study.common.names, study.limits, strict=True)
    ]
    refined = "time step" if study.refines_the_time_step else "resolution"
    table = aligned([["Limit of", "Order of differences", "Largest error"], *rows])
    return [f"Extrapolated, as if the {refined} were refined without end:", *table, ""]


def _passed(judgement: MomentJudgement) -> str:
    """Return the message for moments that pass, which says how large an error could have gone
    unnoticed.
    """
    in_b, shape = judgement.unnoticed_error_in_b, "Moments show nothing of the spectrum's shape"
    if judgement.tests:
        return f"{headings.no_test_rejects(in_b)}. {shape}"
    found = f"the error of every moment is within the tolerance {judgement.tol or DEFAULT_TOL:g}"
    if study := judgement.study:
        found = "the extrapolated moments agree with the exact solution"
        for at, name in enumerate(study.common.names):
            if order := study.convergence(at, is_spread=True).observed_order:
                found += f"; the error in {name} falls at order {order:.2f}"
        pairs = zip(study.common.names, study.hidden_bias, strict=True)
        biases = ", ".join(f"{percent(max(bias, FLOOR))} in {name}" for name, bias in pairs)
        found += f". A bias of up to {biases} could still go unnoticed"
    else:
        found += (
            ". One result cannot show what the solver converges to, so a bias of that size could "
            "still go unnoticed"
        )
    hidden = ""
    if in_b:
        hidden = f", as could an error of {percent(in_b)} in the kernel's coefficient b"
    if in_b and not (study and study.refines_the_time_step):
        hidden += ", or more if the time step's error cancels it"
    return f"{found}{hidden}. {shape}"


@np.errstate(all="ignore")
def render(judgement: MomentJudgement) -> str:
    """Return the JSON report on a coagulation solver's moments."""
    finest, study = judgement.series[-1], judgement.study if judgement.is_finite else None
    steps = [run.step for run in judgement.study.runs] if judgement.study else [finest.step]
    orders = study and {
        name: study.convergence(at, is_spread=True).observed_order
        for at, name in enumerate(finest.names)
    }
    hidden = study and dict(zip(finest.names, study.hidden_bias, strict=True))
    return as_json(
        judgement,
        mode=judgement.mode,
        parameters=headings.parameters(judgement.setup),
        tol=judgement.tol or (DEFAULT_TOL if judgement.mode == "one result" else None),
        errors=dict(zip(finest.names, finest.errors, strict=True)),
        observed_orders=orders,
        hidden_bias=hidden if not judgement.failures else None,
        error_in_b=judgement.unnoticed_error_in_b
        if judgement.tests or not judgement.failures
        else None,
        limit=study and _limits_as_json(study),
        replicas=judgement.tests and headings.tests_as_json(judgement.tests),
        results=[
            {
                "name": series.name,
                "judged": series.judged,
                "points": len(series.times),
                "range": series.times[[0, -1]].tolist(),
                "step": step,
                "errors": dict(zip(series.names, series.errors, strict=True)),
            }
            for step, series in zip(steps, judgement.series, strict=True)
        ],
    )


def _limits_as_json(study: MomentStudy) -> dict[str, object]:
    refined = Refined.TIME_STEP if study.refines_the_time_step else Refined.RESOLUTION
    return {"refined": refined} | {
        name: {
            "order": limit.order,
            "order_used": limit.used_order,
            "largest": limit.largest,
            "uncertainty": limit.uncertainty,
        }
        for name, limit in zip(study.common.names, study.limits, strict=True)
    }
