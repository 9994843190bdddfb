"""A judgement on moments, as text and as JSON."""

import numpy as np

from verify.guard.coagulation import headings
from verify.guard.coagulation.judgement import DEFAULT_TOL
from verify.guard.coagulation.moments.judgement import MomentJudgement
from verify.guard.coagulation.moments.study import MomentStudy
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.judgement import Status, percent
from verify.guard.refinement import Refined
from verify.guard.report import aligned, as_json, columns_judged, conclusion


@np.errstate(all="ignore")
def describe(judgement: MomentJudgement) -> str:
    finest = judgement.series[-1]
    mean = f"; the mean of {finest.replicas} replicas" * (finest.replicas > 1)
    ends = zip(finest.names, finest.found[:, -1], finest.exact[:, -1], strict=True)
    lines = [
        f"Against {headings.title(judgement.setup)}",
        *columns_judged({each.name: each.judged for each in judgement.series}),
        f"Taken as moments of the volume; each error is the largest over the times{mean}",
        "",
        *aligned(_errors(judgement)),
        "",
        *(_limits(judgement.study) if judgement.study and judgement.is_finite else []),
        f"{finest.name}, at t = {finest.times[-1]:g}:",
        *(
            f"  {name}  {found:.6g}, against {exact:.6g} ({100 * (found / exact - 1):+.3g}%)"
            for name, found, exact in ends
        ),
        "",
        *headings.table_of_tests(judgement.tests),
    ]
    passed = _passed(judgement) if judgement.status is Status.PASSED else ""
    return "\n".join(lines + conclusion(judgement, passed))


def _errors(judgement: MomentJudgement) -> list[list[str]]:
    columns = [
        ["Result", *(each.name for each in judgement.series)],
        ["Times", *(f"{len(each.times):,}" for each in judgement.series)],
    ]
    for at, name in enumerate(judgement.series[-1].names):
        columns.append([f"Error in {name}", *(f"{it.errors[at]:.3e}" for it in judgement.series)])
        if judgement.study:
            orders = judgement.study.convergence(at).orders
            columns.append(["Order", "", *("" if it is None else f"{it:.2f}" for it in orders)])
    return [list(row) for row in zip(*columns, strict=True)]


def _limits(study: MomentStudy) -> list[str]:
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
    in_b, shape = judgement.unnoticed_error_in_b, "Moments show nothing of the spectrum's shape"
    if judgement.tests:
        return f"{headings.no_test_rejects(in_b)}. {shape}"
    found = f"every error is within the tolerance {judgement.tol or DEFAULT_TOL:g}"
    if study := judgement.study:
        found = "the limit shows no bias"
        for at, name in enumerate(study.common.names):
            if order := study.convergence(at, is_spread=True).observed_order:
                found += f"; the error in {name} falls at order {order:.2f}"
        pairs = zip(study.common.names, study.hidden_bias, strict=True)
        biases = ", ".join(f"{percent(max(bias, FLOOR))} in {name}" for name, bias in pairs)
        found += f". A bias of up to {biases} could still hide"
    else:
        found += ". One result cannot show what the solver converges to, so that much could hide"
    hidden = f", and an error of {percent(in_b)} in b would pass too" if in_b else ""
    if in_b and not (study and study.refines_the_time_step):
        hidden += ", or more if the time step's error cancels it"
    return f"{found}{hidden}. {shape}"


@np.errstate(all="ignore")
def render(judgement: MomentJudgement) -> str:
    finest, study = judgement.series[-1], judgement.study if judgement.is_finite else None
    steps = [it.step for it in judgement.study.runs] if judgement.study else [finest.step]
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
                "name": each.name,
                "judged": each.judged,
                "points": len(each.times),
                "range": each.times[[0, -1]].tolist(),
                "step": step,
                "errors": dict(zip(each.names, each.errors, strict=True)),
            }
            for step, each in zip(steps, judgement.series, strict=True)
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
