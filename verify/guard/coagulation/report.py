"""Write the report on a coagulation solver's spectra, as text and as JSON."""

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
from verify.printing import printable_lines


@np.errstate(all="ignore")
def describe(judgement: SpectrumJudgement) -> str:
    """Return the text report on a solver's spectra: how they were read, their errors, and the
    status.
    """
    setup, finest = judgement.setup, judgement.spectra[-1]
    mean = f"; the mean of {finest.replicas} random runs" if finest.replicas > 1 else ""
    values = setup.values
    if finest.result.volumes is not None:
        values = f"dN{values[2:]} and dV{values[2:]}"
    lines = [
        f"Compared with {title(setup)}",
        *columns_judged(
            {spectrum.result.name: spectrum.result.judged for spectrum in judgement.spectra}
        ),
        f"The values are taken as {values} by {setup.size}, {finest.result.reading}{mean}",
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
    return printable_lines(lines + conclusion(judgement, passed))


def _errors(judgement: SpectrumJudgement) -> list[list[str]]:
    """Return the rows of a table of each result's L1 errors and orders of convergence."""
    columns = [
        ["Result", *(spectrum.result.name for spectrum in judgement.spectra)],
        ["Particles" if judgement.setup.of_particles else "Bins"]
        + [f"{len(spectrum.result.x):,}" for spectrum in judgement.spectra],
    ]
    for at, measure in enumerate(MEASURES):
        errors = (f"{spectrum.errors[at]:.3e}" for spectrum in judgement.spectra)
        derived = " derived" if measure in _derived(judgement.spectra[-1], judgement.setup) else ""
        columns.append([f"Error in{derived} {measure}", *errors])
        keeps_the_grid = judgement.assessment and judgement.assessment.study.keeps_the_grid
        if (orders := judgement.comparison.convergence(at).orders) and not keeps_the_grid:
            columns.append(
                ["Order", "", *("" if order is None else f"{order:.2f}" for order in orders)]
            )
    return [list(row) for row in zip(*columns, strict=True)]


def _extent(spectrum: Spectrum) -> tuple[float, float]:
    """Return the smallest and the largest size that a result covers, in the units of its file."""
    result = spectrum.result
    is_in_bins = isinstance(result, Bins) and not (result.at_points or spectrum.has_exact_bins)
    cells = result.cells if isinstance(result, Bins) and is_in_bins else None
    left, right = cells or (result.x, result.x)
    return float(left.min()), float(right.max())


def _totals(spectrum: Spectrum, setup: Setup) -> dict[str, tuple[float, float]]:
    """Return each moment's total in the user's units, as a pair: the solver's, and the exact one
    over the same bins.
    """
    units = setup.n0 * np.float64(setup.v0) ** np.arange(3)
    found, exact = (amounts.sum(axis=1) * units for amounts in (spectrum.found, spectrum.exact))
    return dict(zip(MOMENTS, zip(found.tolist(), exact.tolist(), strict=True), strict=True))


def _derived(spectrum: Spectrum, setup: Setup) -> list[str]:
    """Return the names of the moments that a solver did not save, and that are computed from those
    it did.
    """
    if setup.of_particles:
        return []
    if spectrum.result.volumes is not None:
        return [MOMENTS[2]]
    return ["number" if setup.of_volume else "volume", MOMENTS[2]]


def _negative(spectrum: Spectrum) -> int:
    """Count the bins with a negative number or volume, over all random runs."""
    return int((spectrum.runs[:2] < 0).any(axis=0).sum())


def _moments(spectrum: Spectrum, setup: Setup) -> list[str]:
    """Return the report's lines on one result: its range of sizes, and its totals beside the exact
    ones.
    """
    heading = "{}: {} from {:.4g} to {:.4g}".format(
        spectrum.result.name, setup.size, *_extent(spectrum)
    )
    if not setup.of_particles:
        heading += ", which holds {:.1%} of the exact number and {:.1%} of the volume".format(
            *spectrum.covered
        )
    lines, derived = [], _derived(spectrum, setup)
    for name, (found, exact) in _totals(spectrum, setup).items():
        off = 100 * (np.divide(found, exact) - 1)
        total = f"{found:.6g}, against the exact {exact:.6g} ({off:+.3g}%)"
        if name in derived and (label := spectrum.result.other_moment):
            total = f"not shown, as the solver's own {label} was not judged"
        elif name in derived:
            total += ", derived from the saved values"
        lines.append(f"  {name:17}{total}")
    return [heading, *lines, f"  negative values  {_negative(spectrum) or 'none'}"]


def _passed(judgement: SpectrumJudgement) -> str:
    """Return the message for spectra that pass, which says how large an error could have gone
    unnoticed.
    """
    in_b = judgement.unnoticed_error_in_b
    if judgement.tests:
        return no_test_rejects(in_b)
    if not (assessment := judgement.assessment):
        return (
            "the errors in number and in volume are within the tolerance "
            f"{judgement.tol or DEFAULT_TOL:g}. One result cannot show what the solver converges "
            "to, so an error of that size could remain however far it is refined"
        )
    falling = "error in {} falls"
    if assessment.study.keeps_the_grid:
        falling = "differences in {} between the runs fall"
    orders = []
    for at, measure in enumerate(MEASURES):
        if judgement.comparison.convergence(at).at_noise:
            orders.append(f"the error in {measure} is no larger than rounding")
        elif order := assessment.study.observed_order(at):
            orders.append(f"the {falling.format(measure)} at order {order:.2f}")
    found = "the extrapolated result " + (
        "is within the tolerance" if assessment.biases else "agrees with the exact solution"
    )
    is_refined = assessment.study.refined in (Refined.BOTH, Refined.TIME_STEP)
    cancels = "" if is_refined else ", or more if a fixed time step's error cancels it"
    number, volume = (percent(assessment.study.hidden_bias(at)) for at in range(2))
    passed = (
        f"{'; '.join([found, *orders])}. A bias of up to {number} in number and "
        f"{volume} in volume could still go unnoticed"
    )
    if not in_b:
        return passed
    return f"{passed}, as could an error of {percent(in_b)} in the kernel's coefficient b{cancels}"


@np.errstate(all="ignore")
def render(judgement: SpectrumJudgement) -> str:
    """Return the JSON report on a coagulation solver's spectra."""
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
                "name": spectrum.result.name,
                "judged": spectrum.result.judged,
                "reading": spectrum.result.reading,
                "points": len(spectrum.result.x),
                "range": _extent(spectrum),
                "step": step,
                "errors": _by_measure(spectrum.errors),
                "noise": spectrum.rounding,
                "covered": _by_measure(spectrum.covered),
                "moments": {
                    name.replace(" ", "_"): {"found": found, "exact": exact}
                    for name, (found, exact) in _totals(spectrum, setup).items()
                },
                "negative_values": _negative(spectrum),
            }
            for step, spectrum in zip(judgement.comparison.steps, judgement.spectra, strict=True)
        ],
    )


def _by_measure(values: list[float] | list[float | None]) -> dict[str, float | None]:
    return dict(zip(MEASURES, values, strict=True))
