"""A judgement on a spectrum, as text and as JSON."""

import numpy as np

from verify.guard.coagulation.headings import (
    no_test_rejects,
    parameters,
    table_of_tests,
    tests_as_json,
    title,
)
from verify.guard.coagulation.judgement import DEFAULT_TOL, SpectrumJudgement
from verify.guard.coagulation.results import Bins
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import MEASURES, MOMENTS, Spectrum
from verify.guard.judgement import Status, percent
from verify.guard.refinement import Refined
from verify.guard.report import (
    aligned,
    as_json,
    columns_judged,
    conclusion,
    limit_as_json,
    limit_table,
)


@np.errstate(all="ignore")
def describe(judgement: SpectrumJudgement) -> str:
    setup, finest = judgement.setup, judgement.spectra[-1]
    mean = f"; the mean of {finest.replicas} replicas" * (finest.replicas > 1)
    values = setup.values
    if finest.result.volumes is not None:
        values = f"dN{values[2:]} and dV{values[2:]}"
    lines = [
        f"Against {title(setup)}",
        *columns_judged({each.result.name: each.result.judged for each in judgement.spectra}),
        f"Taken as {values} by {setup.size}, {finest.result.reading}{mean}",
        "",
        *aligned(_errors(judgement)),
        "",
        *limit_table(
            judgement.assessment, _derived(finest, setup), bool(finest.result.other_moment)
        ),
        *_moments(finest, setup),
        "",
        *table_of_tests(judgement.tests),
    ]
    passed = _passed(judgement) if judgement.status is Status.PASSED else ""
    return "\n".join(lines + conclusion(judgement, passed))


def _errors(judgement: SpectrumJudgement) -> list[list[str]]:
    columns = [
        ["Result", *(each.result.name for each in judgement.spectra)],
        ["Particles" if judgement.setup.of_particles else "Bins"]
        + [f"{len(each.result.x):,}" for each in judgement.spectra],
    ]
    for at, measure in enumerate(MEASURES):
        errors = (f"{each.errors[at]:.3e}" for each in judgement.spectra)
        derived = " derived" * (measure in _derived(judgement.spectra[-1], judgement.setup))
        columns.append([f"Error in{derived} {measure}", *errors])
        keeps_the_grid = judgement.assessment and judgement.assessment.study.keeps_the_grid
        if (orders := judgement.comparison.convergence(at).orders) and not keeps_the_grid:
            columns.append(["Order", "", *("" if it is None else f"{it:.2f}" for it in orders)])
    return [list(row) for row in zip(*columns, strict=True)]


def _extent(spectrum: Spectrum) -> tuple[float, float]:
    result = spectrum.result
    is_in_bins = isinstance(result, Bins) and not (result.at_points or spectrum.has_exact_bins)
    cells = result.cells if isinstance(result, Bins) and is_in_bins else None
    left, right = cells or (result.x, result.x)
    return float(left.min()), float(right.max())


def _totals(spectrum: Spectrum, setup: Setup) -> dict[str, tuple[float, float]]:
    """In the user's units: as found, and exactly over the same bins."""
    units = setup.n0 * np.float64(setup.v0) ** np.arange(3)
    found, exact = (each.sum(axis=1) * units for each in (spectrum.found, spectrum.exact))
    return dict(zip(MOMENTS, zip(found.tolist(), exact.tolist(), strict=True), strict=True))


def _derived(spectrum: Spectrum, setup: Setup) -> list[str]:
    """The moments that the result does not hold, and that are computed from those that it does."""
    if setup.of_particles:
        return []
    if spectrum.result.volumes is not None:
        return [MOMENTS[2]]
    return [MOMENTS[not setup.of_volume], MOMENTS[2]]


def _negative(spectrum: Spectrum) -> int:
    return int((spectrum.runs[:2] < 0).any(axis=0).sum())


def _moments(spectrum: Spectrum, setup: Setup) -> list[str]:
    heading = "{}: {} from {:.4g} to {:.4g}".format(
        spectrum.result.name, setup.size, *_extent(spectrum)
    )
    if not setup.of_particles:
        heading += ", which holds {:.1%} of the exact number and {:.1%} of the volume".format(
            *spectrum.covered
        )
    lines, derived = [], _derived(spectrum, setup)
    for name, (found, exact) in _totals(spectrum, setup).items():
        total = f"{found:.6g}, against {exact:.6g} ({100 * (np.divide(found, exact) - 1):+.3g}%)"
        if name in derived and (label := spectrum.result.other_moment):
            total = f"not shown, as the solver's own {label} was not judged"
        elif name in derived:
            total += ", derived"
        lines.append(f"  {name:17}{total}")
    return [heading, *lines, f"  negative values  {_negative(spectrum) or 'none'}"]


def _passed(judgement: SpectrumJudgement) -> str:
    in_b = judgement.unnoticed_error_in_b
    if judgement.tests:
        return no_test_rejects(in_b)
    if not (assessment := judgement.assessment):
        return (
            f"both errors are within the tolerance {judgement.tol or DEFAULT_TOL:g}. One result "
            "cannot show what the solver converges to, so a bias of that size could still hide"
        )
    falling = "differences in {} fall" if assessment.study.keeps_the_grid else "error in {} falls"
    orders = []
    for at, measure in enumerate(MEASURES):
        if judgement.comparison.convergence(at).at_noise:
            orders.append(f"the error in {measure} is at rounding")
        elif order := assessment.study.observed_order(at):
            orders.append(f"the {falling.format(measure)} at order {order:.2f}")
    found = "the limit is within the tolerance" if assessment.biases else "the limit shows no bias"
    is_refined = assessment.study.refined in (Refined.BOTH, Refined.TIME_STEP)
    cancels = "" if is_refined else ", or more if a fixed time step's error cancels it"
    number, volume = (percent(assessment.study.hidden_bias(at)) for at in range(2))
    return (
        f"{'; '.join([found, *orders])}. A bias of up to {number} in number and "
        f"{volume} in volume could still hide"
        + (f", and an error of {percent(in_b)} in b would pass too{cancels}" if in_b else "")
    )


@np.errstate(all="ignore")
def render(judgement: SpectrumJudgement) -> str:
    setup, tests, is_study = judgement.setup, judgement.tests, judgement.mode == "study"
    converges = not judgement.failures
    study = judgement.assessment.study if judgement.assessment else None
    orders = [study.observed_order(at) if study else None for at in range(2)]
    hidden = [study.hidden_bias(at) if study else None for at in range(2)]
    return as_json(
        judgement,
        mode=judgement.mode,
        parameters=parameters(setup),
        tol=judgement.tol or (DEFAULT_TOL if judgement.mode == "one result" else None),
        errors=_by_measure(judgement.spectra[-1].errors),
        observed_orders=_by_measure(orders) if is_study else None,
        hidden_bias=_by_measure(hidden) if is_study and converges else None,
        error_in_b=judgement.unnoticed_error_in_b if tests or converges else None,
        limit=limit_as_json(judgement.assessment),
        derived=[name.replace(" ", "_") for name in _derived(judgement.spectra[-1], setup)],
        not_judged=judgement.spectra[-1].result.other_moment,
        replicas=tests and tests_as_json(tests),
        results=[
            {
                "name": each.result.name,
                "judged": each.result.judged,
                "reading": each.result.reading,
                "points": len(each.result.x),
                "range": _extent(each),
                "step": step,
                "errors": _by_measure(each.errors),
                "noise": each.rounding,
                "covered": _by_measure(each.covered),
                "moments": {
                    name.replace(" ", "_"): {"found": found, "exact": exact}
                    for name, (found, exact) in _totals(each, setup).items()
                },
                "negative_values": _negative(each),
            }
            for step, each in zip(judgement.comparison.steps, judgement.spectra, strict=True)
        ],
    )


def _by_measure(values: list[float] | list[float | None]) -> dict[str, float | None]:
    return dict(zip(MEASURES, values, strict=True))
