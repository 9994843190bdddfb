"""The judgement on a refinement study, by what it converges to. Both commands use it."""

import math
from collections.abc import Callable, Iterator

from verify.guard.bias import Assessment
from verify.guard.convergence import ORDER_MARGIN, SLOWING, STALLED, Convergence, Level
from verify.guard.judgement import FailureCause, Judgement
from verify.guard.refinement import Refined
from verify.guard.study import CLEAR_RATIO, CONSERVED, COUNT, Study

TOO_COARSE = 0.5
"""An L1 error that says nothing of the limit, however it falls."""
SLOWEST_ORDER = 0.5
"""Differences that fall at a lower order show that the grids are still too coarse."""
NO_COMMON_RANGE = "the results share too few sizes to be compared; run all over the same range"


def judge_study(
    assessment: Assessment,
    judgement: Judgement,
    required: float | None,
    find_cause: Callable[[], FailureCause | None],
) -> None:
    """Add a study's failures, doubts, notes and cause to what the judgement has already."""
    study, found = assessment.study, Judgement()
    # The error of one grid can resemble a mistake, so within the tolerance none is looked for.
    is_tolerated = max(study.results[-1].errors) <= assessment.allowed.tolerance
    if assessment.biases and not (study.keeps_the_grid and is_tolerated):
        judgement.cause = find_cause()
    if judgement.cause or assessment.is_unbalanced:
        found.failures.append(assessment.in_words())
    elif study.keeps_the_grid:
        _judge_on_one_grid(assessment, found)
    elif assessment.biases:
        _judge_the_bias(assessment, found)
    else:
        found.doubts += _levelling_off(assessment)
        found.notes += [
            f"the error in {study.measures[measure]} falls erratically, so its sums below each "
            f"size are judged, whose order is {_cumulative(study, measure).observed_order:.2f}"
            for measure in study.judged
            if _is_erratic(assessment, measure)
        ]
    found.doubts[:0] = _coarseness(assessment)
    if not study.is_one_run:
        judgement.notes += _assumptions(study)
    if required and not study.is_one_run:
        for measure in study.judged:
            _judge_the_order(assessment, measure, required, found)
    judgement.failures += found.failures
    judgement.notes += dict.fromkeys(found.notes)
    # Only failures are shown as the reasons for a failure, and a doubt's advice must not be lost.
    (judgement.notes if judgement.failures else judgement.doubts).extend(
        dict.fromkeys(found.doubts)
    )


def _time_step_first(study: Study) -> str:
    if study.refined is Refined.RESOLUTION:
        return (
            "Rule out the time step first, and then the solver's grid: the error of either stays "
            "unless it shrinks with the stated resolution"
        )
    return (
        "Rule out the time step first, as a finer grid does not remove its error: refine it "
        "together with the grid (a file can state it in a column named dt)"
    )


def _assumptions(study: Study) -> Iterator[str]:
    for result in study.results:
        if result not in study.runs:
            yield f"{result.name} is a coarser view of the next result, and no run of its own"
    if len(study.extrapolated) == 2:
        given = "two results" if len(study.runs) == 2 else "results that are so close together"
        yield (
            f"{given} cannot show the order of their differences, so the limit assumes an order "
            f"of at least {study.assumed_order:g}. A third result, twice as fine, would measure it"
        )
    elif any(limit.order is None for limit in study.limits):
        yield (
            "the results differ by little more than rounding, so the limit assumes an order of at "
            f"least {study.assumed_order:g}"
        )


def _judge_the_bias(assessment: Assessment, found: Judgement) -> None:
    """No cause is known, so the study fails only if nothing harmless can explain its limit."""
    allowed, limits = assessment.allowed, [each.limit for each in assessment.biases]
    bias, refines_time = assessment.in_words(), assessment.study.refines_every_step
    certain = max(limit.largest - limit.uncertainty for limit in limits)
    has_settled = any(
        limit.order is None or limit.order > SLOWEST_ORDER or limit.largest > 4 * limit.uncertainty
        for limit in limits
    )
    extend = "extend the range of sizes, whose ends could cause this"
    if not has_settled:
        found.doubts.append(
            "the differences between the results hardly shrink yet, so their limit is not known: "
            "refine the grid further, and the time step with it"
        )
    elif allowed.time_step and not refines_time and certain <= allowed.time_step + allowed.ends:
        then = f". Then {extend}" if certain <= allowed.ends else ""
        found.doubts.append(f"{bias}. {_time_step_first(assessment.study)}{then}")
    elif certain <= allowed.ends:
        found.doubts.append(f"{bias}; {extend}")
    elif not _is_beyond_doubt(assessment):
        found.doubts.append(
            f"{bias}. But errors of the grid and of the time step that cancel can look the same: "
            "add a result that is twice as fine"
        )
    elif refines_time:
        found.failures.append(f"{bias}, although the time step was refined")
    elif allowed.states_time_step or not allowed.time_step:
        found.failures.append(f"{bias}, which is more than its time step explains")
    else:
        found.failures.append(
            f"{bias}. Only a very long time step explains so much: if yours is one, state it in a "
            "column named dt"
        )


def _is_beyond_doubt(assessment: Assessment) -> bool:
    """Whether a bias is too large to come from errors that cancel.

    Where the errors of the grid and of the time step cancel, results agree by chance, and the
    uncertainty of their limit comes out too small.
    """
    study = assessment.study
    if len(study.extrapolated) == 2:
        return max(study.results[-1].errors) > assessment.allowed.grid
    # They seldom cancel in both measures at once, and least often in the count.
    least = assessment.margin(COUNT, study.limits[COUNT])
    return any(
        limit.largest
        > max(2 * assessment.margin(measure, limit), 2 * least, assessment.allowed.wobble)
        for measure, limit in assessment.biases
    )


def _judge_on_one_grid(assessment: Assessment, found: Judgement) -> None:
    study, allowed = assessment.study, assessment.allowed
    error = max(study.results[-1].errors)
    if assessment.biases and error > allowed.grid:
        found.failures.append(f"{assessment.in_words()}, which is more than its grid explains")
    elif study.is_one_run:
        found.doubts.append(
            "the results agree to rounding wherever their grids meet, so they are one run, and no "
            "study. Run the solver itself again with a finer step, or give the finest result alone"
        )
    elif any(
        (limit.order or math.inf) < STALLED and limit.uncertainty > floor
        for limit, floor in zip(study.limits, allowed.floors, strict=True)
    ):
        found.doubts.append(
            "the differences between the runs do not shrink with the time step, so their limit is "
            "not known: run with shorter steps"
        )
    elif assessment.biases or any(study.convergence(each).stalls for each in study.judged):
        order = study.limits[COUNT].order
        falls = f"the differences fall at order {order:.2f} in the time step, and " if order else ""
        rest = assessment.in_words() if assessment.biases else f"an error of {error:.3g} is left"
        floor = f"{falls}{rest}. The grid was not refined, so its error is the floor"
        if error <= allowed.tolerance and not assessment.conserved_bias:
            found.notes.append(f"{floor}, and that is within the tolerance {allowed.tolerance:g}")
        else:
            found.doubts.append(f"{floor}: refine the grid too, to see whether this vanishes")


def _cumulative(study: Study, measure: int) -> Convergence:
    """The convergence of a measure's largest error below a quantile."""
    pairs = zip(study.extrapolated, abs(study.signed_errors[measure]).max(axis=1), strict=True)
    levels = [Level(each.step, float(error), each.noise[measure]) for each, error in pairs]
    return Convergence(f"error in the cumulative {study.measures[measure]}", levels)


def _is_erratic(assessment: Assessment, measure: int) -> bool:
    """Whether a small L1 error levels off, although its sums over many cells still converge.

    Pivots on an uneven grid do that, as their errors cancel between neighbours.
    """
    study = assessment.study
    return (
        study.convergence(measure).stalls
        and study.results[-1].errors[measure] <= assessment.allowed.tolerance
        and (_cumulative(study, measure).observed_order or 0) >= SLOWING
    )


def _levelling_off(assessment: Assessment) -> Iterator[str]:
    """An L1 error can level off where the limit shows no bias, as that of a sawtooth does."""
    study, allowed = assessment.study, assessment.allowed
    for measure in study.judged:
        convergence = study.convergence(measure)
        error = convergence.levels[-1].error
        is_small = error <= 2 * allowed.floors[measure]
        if convergence.stalls and not is_small and not _is_erratic(assessment, measure):
            levels_off = f"the {convergence.name} levels off at {error:.3g}"
            if allowed.time_step and not study.refines_every_step:
                yield f"{levels_off}. {_time_step_first(study)}"
            else:
                yield (
                    f"{levels_off}, although its sums over many cells show no bias. Two errors "
                    "that cancel can do that for a while: add a result that is twice as fine"
                )
            return


def _coarseness(assessment: Assessment) -> Iterator[str]:
    study = assessment.study
    for measure in study.judged:
        convergence = study.convergence(measure)
        coarser, error = (level.error for level in convergence.levels[-2:])
        if error <= assessment.allowed.tolerance:
            continue
        if convergence.at_noise:
            yield f"too few digits were saved to judge the {convergence.name}"
        elif not assessment.biases and (error > TOO_COARSE or coarser > 2 * TOO_COARSE):
            errors = f"{coarser:.2g} and {error:.2g}"
            yield f"the last errors in {study.measures[measure]} are still {errors}; refine further"


def _judge_the_order(
    assessment: Assessment, measure: int, required: float, found: Judgement
) -> None:
    study, limit = assessment.study, assessment.study.limits[measure]
    # The conserved measure lies in the tail, which reaches its order later.
    margin = ORDER_MARGIN * (1 + measure)
    differences_reach_it = (limit.order or 0) >= required - margin
    is_erratic = _is_erratic(assessment, measure)
    convergence = _cumulative(study, measure) if is_erratic else study.convergence(measure)
    order = convergence.observed_order
    if study.keeps_the_grid:
        order = study.observed_order(measure)
    elif not convergence.falls_short_of(required, margin):
        return
    elif assessment.biases:  # a bias hides the order of the errors, but not of their differences
        order = limit.order
    elif differences_reach_it and limit.largest <= assessment.allowed.floors[measure]:
        found.notes.append(
            f"the differences in {study.measures[measure]} have the required order. The error "
            "falls more slowly, as it nears a limit that is too small to count"
        )
        return
    if order is None:
        if not found.failures and not convergence.at_noise:
            found.doubts.append("a third result is needed to test the order")
    elif order < required - margin:
        name = study.measures[measure]
        low = f"the observed order {order:.2f} in {name} is below the required {required:g}"
        if measure == CONSERVED and study.runs[0].step < CLEAR_RATIO * study.runs[-1].step:
            found.doubts.append(f"{low}; but refine by a factor of 2 to be sure")
        elif differences_reach_it and not study.refines_every_step:
            found.doubts.append(
                f"{low}, but the differences have that order. {_time_step_first(study)}"
            )
        else:
            found.failures.append(low)
            if len(study.extrapolated) == 2 and study.refined is Refined.GRID:
                found.notes.append(
                    "a fixed time step can lower the order; a third result shows that"
                )
