"""Decide whether a solver's results at several resolutions converge to the exact solution.

The rules turn the extrapolated errors into failures, doubts and notes, for both ``guard`` and
``coagulation``.
"""

import math
from collections.abc import Callable, Iterator

from verify.guard.bias import Assessment
from verify.guard.convergence import ORDER_MARGIN, SLOWING, STALLED, Convergence, Level
from verify.guard.judgement import FailureCause, Judgement
from verify.guard.refinement import Refined
from verify.guard.study import CLEAR_RATIO, CONSERVED, COUNT, Study

TOO_COARSE = 0.5
"""A relative L1 error above this is too large to show what a solver converges to."""
SLOWEST_ORDER = 0.5
"""If the differences between results shrink at a lower order than this, the grids are too coarse.
"""
NO_COMMON_RANGE = (
    "the results share too few sizes to be compared; run the solver over the same range of sizes "
    "at every resolution"
)


def judge_study(
    assessment: Assessment,
    judgement: Judgement,
    required: float | None,
    find_cause: Callable[[], FailureCause | None],
) -> None:
    """Add to a judgement the failures, doubts, notes and likely cause that a refinement study
    shows.

    ``required`` is the order of convergence that the user asked for, if any. ``find_cause`` looks
    for a known mistake that explains an error that refinement does not remove.
    """
    study, found = assessment.study, Judgement()
    # The error of a fixed grid can resemble a mistake, so no cause is sought for a tolerable one.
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
            f"the error in {study.measures[measure]} falls erratically from grid to grid, so "
            f"convergence is judged by the cumulative {study.measures[measure]} below each size, "
            f"whose error falls at order {_cumulative(study, measure).observed_order:.2f}"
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
    # The report on a failed solver prints no doubts, so they become notes to keep their advice.
    (judgement.notes if judgement.failures else judgement.doubts).extend(
        dict.fromkeys(found.doubts)
    )


def _time_step_first(study: Study) -> str:
    """Return the advice to refine the time step, for an error that a finer grid did not remove."""
    if study.refined is Refined.RESOLUTION:
        return (
            "Rule out the time step first, and then the solver's grid: each leaves an error "
            "unless it is refined in proportion to the --resolution that you gave"
        )
    return (
        "Rule out the time step first, as a finer grid does not remove its error: shorten the "
        "time step together with the grid's spacing, and write it in a column named dt"
    )


def _assumptions(study: Study) -> Iterator[str]:
    """Yield notes on the results that a study left unused, and on any order it assumed."""
    for result in study.results:
        if result not in study.runs:
            yield (
                f"{result.name} is a coarser view of the next finer result: the two agree to "
                "rounding, so they count as a single run of the solver"
            )
    if len(study.extrapolated) == 2:
        given = "two results" if len(study.runs) == 2 else "results that are so close together"
        yield (
            f"{given} cannot show how fast the solver converges, so the extrapolation assumes an "
            f"order of at least {study.assumed_order:g}. A third result, twice as fine, would "
            "measure the order"
        )
    elif any(limit.order is None for limit in study.limits):
        yield (
            "the results differ by little more than rounding, so the extrapolation assumes an "
            f"order of convergence of at least {study.assumed_order:g}"
        )


def _judge_the_bias(assessment: Assessment, found: Judgement) -> None:
    """Add a failure or a doubt for a study that converges to a wrong result for no known cause.

    The study fails only if neither the time step, the range of sizes nor coarse grids can explain
    that.
    """
    allowed, limits = assessment.allowed, [bias.limit for bias in assessment.biases]
    bias, refines_time = assessment.in_words(), assessment.study.refines_every_step
    certain = max(limit.largest - limit.uncertainty for limit in limits)
    has_settled = any(
        limit.order is None or limit.order > SLOWEST_ORDER or limit.largest > 4 * limit.uncertainty
        for limit in limits
    )
    extend = "extend the range of sizes, since what lies beyond its ends could cause this error"
    if not has_settled:
        found.doubts.append(
            "the differences between the results hardly shrink yet, so what the solver converges "
            "to is not known: refine the grid further, and the time step with it"
        )
    elif allowed.time_step and not refines_time and certain <= allowed.time_step + allowed.ends:
        then = f". Then {extend}" if certain <= allowed.ends else ""
        found.doubts.append(f"{bias}. {_time_step_first(assessment.study)}{then}")
    elif certain <= allowed.ends:
        found.doubts.append(f"{bias}; {extend}")
    elif not _is_beyond_doubt(assessment):
        found.doubts.append(
            f"{bias}. But a correct solver can look like this while the errors of its grid and of "
            "its time step cancel: add a result that is twice as fine"
        )
    elif refines_time:
        found.failures.append(f"{bias}, although the time step was refined")
    elif allowed.states_time_step or not allowed.time_step:
        found.failures.append(f"{bias}, which is more than its time step explains")
    else:
        found.failures.append(
            f"{bias}. Only a very long time step explains so much: if yours is very long, write it "
            "in a column named dt"
        )


def _is_beyond_doubt(assessment: Assessment) -> bool:
    """Tell whether a study's extrapolated error is too large to be an artefact of coarse results.

    Where the errors of the grid and of the time step cancel, results agree by chance, and the
    uncertainty of their extrapolation comes out too small.
    """
    study = assessment.study
    if len(study.extrapolated) == 2:
        return max(study.results[-1].errors) > assessment.allowed.grid
    # The two errors seldom cancel in the count and the total size at once, and least in the count.
    least = assessment.margin(COUNT, study.limits[COUNT])
    return any(
        limit.largest
        > max(2 * assessment.margin(measure, limit), 2 * least, assessment.allowed.wobble)
        for measure, limit in assessment.biases
    )


def _judge_on_one_grid(assessment: Assessment, found: Judgement) -> None:
    """Add the failure, doubt or note for a study in which the solver's grid was never refined."""
    study, allowed = assessment.study, assessment.allowed
    error = max(study.results[-1].errors)
    if assessment.biases and error > allowed.grid:
        found.failures.append(
            f"{assessment.in_words()}, which is more than the solver's grid explains"
        )
    elif study.is_one_run:
        found.doubts.append(
            "the results agree to rounding wherever their grids meet, so they are one run saved on "
            "several grids, and cannot show convergence. Run the solver itself again with a finer "
            "step, or give the finest result alone"
        )
    elif any(
        (limit.order or math.inf) < STALLED and limit.uncertainty > floor
        for limit, floor in zip(study.limits, allowed.floors, strict=True)
    ):
        found.doubts.append(
            "the differences between the runs do not shrink with the time step, so what the solver "
            "converges to is not known: run with shorter time steps"
        )
    elif assessment.biases or any(study.convergence(measure).stalls for measure in study.judged):
        order = study.limits[COUNT].order
        falls = ""
        if order:
            falls = f"the differences between runs fall at order {order:.2f} in the time step, and "
        rest = assessment.in_words() if assessment.biases else f"an error of {error:.3g} is left"
        floor = (
            f"{falls}{rest}. The grid was not refined, so its error is the floor that no shorter "
            "time step can lower"
        )
        if error <= allowed.tolerance and not assessment.conserved_bias:
            found.notes.append(f"{floor}, and that is within the tolerance {allowed.tolerance:g}")
        else:
            found.doubts.append(f"{floor}: refine the grid too, to see whether the error vanishes")


def _cumulative(study: Study, measure: int) -> Convergence:
    """Return how the largest error in the total number or volume below a size falls with
    refinement.
    """
    pairs = zip(study.extrapolated, abs(study.signed_errors[measure]).max(axis=1), strict=True)
    levels = [Level(result.step, float(error), result.noise[measure]) for result, error in pairs]
    return Convergence(f"error in the cumulative {study.measures[measure]}", levels)


def _is_erratic(assessment: Assessment, measure: int) -> bool:
    """Tell whether a small L1 error stops falling, although its sums over many bins still converge.

    A fixed-pivot scheme on an uneven grid does that, as its errors cancel between neighbouring
    bins.
    """
    study = assessment.study
    return (
        study.convergence(measure).stalls
        and study.results[-1].errors[measure] <= assessment.allowed.tolerance
        and (_cumulative(study, measure).observed_order or 0) >= SLOWING
    )


def _levelling_off(assessment: Assessment) -> Iterator[str]:
    """Yield a doubt if a study's L1 error stops falling, although its extrapolated error is near 0.

    An error that alternates in sign from bin to bin does that.
    """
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
                    f"{levels_off}, although sums over many bins seem to converge to the exact "
                    "solution. Errors of the grid and of the time step that cancel can do that for "
                    "a while: add a result that is twice as fine"
                )
            return


def _coarseness(assessment: Assessment) -> Iterator[str]:
    """Yield a doubt for each error that cannot be judged, as too few digits or bins were used."""
    study = assessment.study
    for measure in study.judged:
        convergence = study.convergence(measure)
        coarser, error = (level.error for level in convergence.levels[-2:])
        if error <= assessment.allowed.tolerance:
            continue
        if convergence.at_noise:
            yield f"too few digits were saved to judge the {convergence.name}; save more digits"
        elif not assessment.biases and (error > TOO_COARSE or coarser > 2 * TOO_COARSE):
            errors = f"{coarser:.2g} and {error:.2g}"
            yield (
                f"the relative errors in {study.measures[measure]} at the last two resolutions are "
                f"still {errors}, too large to show convergence; refine further"
            )


def _judge_the_order(
    assessment: Assessment, measure: int, required: float, found: Judgement
) -> None:
    """Add a failure or a doubt if an error converges at a lower order than the user requires."""
    study, limit = assessment.study, assessment.study.limits[measure]
    # Most volume or length lies in the tail, which needs finer grids to show the scheme's order.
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
            f"the differences in {study.measures[measure]} between the results fall at the "
            "required order. The error against the exact solution falls more slowly, because it "
            "tends to a value that is not 0 but is too small to matter"
        )
        return
    if order is None:
        if not found.failures and not convergence.at_noise:
            found.doubts.append(
                "a third result is needed to test the order of convergence; add a finer one"
            )
    elif order < required - margin:
        name = study.measures[measure]
        low = f"the observed order {order:.2f} in {name} is below the required {required:g}"
        if measure == CONSERVED and study.runs[0].step < CLEAR_RATIO * study.runs[-1].step:
            found.doubts.append(
                f"{low}, but the resolutions are too close to be sure; refine by a factor of 2"
            )
        elif differences_reach_it and not study.refines_every_step:
            found.doubts.append(
                f"{low}, but the differences between the results do fall at the required order. "
                f"{_time_step_first(study)}"
            )
        else:
            found.failures.append(low)
            if len(study.extrapolated) == 2 and study.refined is Refined.GRID:
                found.notes.append(
                    "a fixed time step can lower the observed order of convergence; a third, finer "
                    "result would show whether it does"
                )
