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
"""A solver's result whose relative L1 error against the exact solution is above this is too
inaccurate to show what the solver converges to.
"""
SLOWEST_ORDER = 0.5
"""If the differences between a solver's results at successive resolutions shrink at no higher order
than this, its grids may still be too coarse to show what it converges to.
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
    """Return the advice, for the report, to shorten a solver's time step before taking an error
    that finer grids did not remove for a mistake.
    """
    if study.refined is Refined.RESOLUTION:
        return (
            "Rule out the time step first, and then the solver's grid: each leaves an error "
            "unless it is refined in proportion to the --resolution that you gave"
        )
    return (
        "Rule out the time step first, as a finer grid does not remove its error: shorten the "
        "time step together with the grid's spacing, and write it in a column named dt of each "
        "result file"
    )


def _assumptions(study: Study) -> Iterator[str]:
    """Yield notes for the report on a solver's runs at several resolutions: which files only repeat
    a finer run, and whether an order of convergence had to be assumed, and not measured.
    """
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
    """Add a failure or a doubt to the findings on a solver that converges to something other than
    the exact solution, when no known mistake explains why.

    It is only a doubt, which makes the check inconclusive, if the time step, the finite range of
    sizes or coarse grids could be the reason.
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
            f"{bias}. But a correct solver can seem to converge to a wrong result while the "
            "errors of its grid and of its time step cancel: add a result that is twice as fine"
        )
    elif refines_time:
        found.failures.append(
            f"{bias}, although the time step was refined, so that a long step cannot be the cause"
        )
    elif allowed.states_time_step or not allowed.time_step:
        found.failures.append(
            f"{bias}; this error of the solver is more than its time step explains"
        )
    else:
        found.failures.append(
            f"{bias}. In a correct solver, only a very long time step could cause so large an "
            "error: if yours is very long, write it in a column named dt"
        )


def _is_beyond_doubt(assessment: Assessment) -> bool:
    """Tell whether the error that a solver seems to keep at infinitely fine resolution is too large
    to be an artefact of extrapolating from coarse runs.

    Where the errors of the grid and of the time step cancel, runs agree by chance, and the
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
    """Judge a solver whose runs were all computed on one grid of sizes, so that the grid's own
    error remains in them. Add any failure, reason for an inconclusive status, or note to ``found``.
    """
    study, allowed = assessment.study, assessment.allowed
    error = max(study.results[-1].errors)
    if assessment.biases and error > allowed.grid:
        found.failures.append(
            f"{assessment.in_words()}; this error is more than the coarseness of the solver's "
            "grid explains"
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
            found.notes.append(
                f"{floor}, and that remaining error is within the tolerance {allowed.tolerance:g}"
            )
        else:
            found.doubts.append(
                f"{floor}: refine the grid too, and not only the time step, to see whether the "
                "solver's error vanishes"
            )


def _cumulative(study: Study, measure: int) -> Convergence:
    """Return the largest error of a solver's cumulative size distribution at each resolution, for
    measuring its order of convergence.
    """
    pairs = zip(study.extrapolated, abs(study.signed_errors[measure]).max(axis=1), strict=True)
    levels = [Level(result.step, float(error), result.noise[measure]) for result, error in pairs]
    return Convergence(f"error in the cumulative {study.measures[measure]}", levels)


def _is_erratic(assessment: Assessment, measure: int) -> bool:
    """Tell whether a solver's L1 error stops falling with finer grids, though it is within the
    tolerance and the cumulative size distribution still converges.

    A scheme that keeps each bin's particles at one volume does that on an uneven grid, as its
    errors cancel between neighbouring bins.
    """
    study = assessment.study
    return (
        study.convergence(measure).stalls
        and study.results[-1].errors[measure] <= assessment.allowed.tolerance
        and (_cumulative(study, measure).observed_order or 0) >= SLOWING
    )


def _levelling_off(assessment: Assessment) -> Iterator[str]:
    """Yield a message that makes the check inconclusive, if a solver's L1 error stops falling with
    finer resolution although its cumulative size distribution seems to converge to the exact one.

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
    """Yield a message that makes the check inconclusive, for each of a solver's errors whose
    convergence cannot be judged because too few digits were saved or the runs are too coarse.
    """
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
                f"{low}, but the resolutions are too close together to measure the order of "
                "convergence reliably; refine by a factor of 2"
            )
        elif differences_reach_it and not study.refines_every_step:
            found.doubts.append(
                f"{low}, but the differences between the solver's successive results do fall at "
                f"the required order of convergence. {_time_step_first(study)}"
            )
        else:
            found.failures.append(low)
            if len(study.extrapolated) == 2 and study.refined is Refined.GRID:
                found.notes.append(
                    "a time step that is not shortened with the grid can lower the solver's "
                    "observed order of convergence; a third, finer result would show whether it "
                    "does"
                )
