"""Test which results ``geomatch guard`` passes or fails, the causes that it names, and the
assertions for solvers and matchers.
"""

import math

import numpy as np
import pytest

import geomatch
from benchmarks import planted_bugs
from benchmarks.coagulation.sectional import CellAverage
from benchmarks.schemes import FixedPivot
from verify.errors import InputError
from verify.guard.edges import cells_around
from verify.guard.equations.judgement import judge
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample
from verify.testing import assert_matcher, assert_solver

G = Problem(math.inf, 0.5)
X = np.linspace(0, 40, 801)


def sample(x=X, change=lambda f: f, problem=G):
    return Sample(f"{len(x)} points", x, change(problem.exactly(x)))


def judged(*samples, problem=G, order=None):
    return judge(samples, problem, 1e-3, order)


def study(errors, **options):
    """Judge exact values that are scaled by 1 + error, on a grid twice as fine for each error."""
    grids = (np.linspace(0, 40, 200 * 2**j + 1) for j in range(len(errors)))
    pairs = zip(grids, errors, strict=True)
    samples = [sample(x, lambda f, error=error: f * (1 + error)) for x, error in pairs]
    return judged(*samples[::-1], **options)


@pytest.mark.parametrize("problem", [G, Problem(0.013, 1), Problem(1, 1), Problem(40, 0.99)])
def test_the_interpolated_reference(problem):
    x = np.geomspace(1e-6, 3000, 300)
    assert problem.values(x) == pytest.approx(problem.exactly(x), abs=1e-13)
    assert problem.cumulative(np.array([0, 1e5])) == pytest.approx([0, problem.mass], abs=1e-11)


@pytest.mark.parametrize(
    ("x", "status"),
    [
        (X, "passed"),
        (X[:161], "passed"),
        (np.geomspace(0.01, 100, 60), "passed"),
        (X[:21], "inconclusive"),
        (X[40:], "inconclusive"),
        (X[::40], "inconclusive"),
        (X[:1], "inconclusive"),
        (np.append(X[:10], X[400:]), "inconclusive"),
        (X + 1e6, "inconclusive"),
    ],
)
def test_exact_values_pass_only_where_they_are_enough(x, status):
    assert judged(sample(x)).status == status


def test_a_short_domain_is_no_leak():
    [result] = judged(sample(X[:161])).results
    for order in (0, 1):
        assert np.divide(*result.moment(order)) == pytest.approx(1, abs=1e-12)
    assert result.moment(1)[0] < 0.7


def test_a_lost_tail_fails_though_it_holds_few_gaps():
    late, x = Problem(math.inf, 0.995), np.geomspace(1e-3, 1e7, 400)
    assert judged(sample(x, problem=late), problem=late).status == "passed"
    cut = judged(sample(x, lambda f: f * (x < 1e5), late), problem=late)
    assert cut.results[0].error < 1e-3
    assert "tail is lost: 2" in cut.failures[0]
    rounded = judged(sample(x, lambda f: np.round(f, 11), late), problem=late)
    assert (rounded.status, "too few digits" in rounded.doubts[0]) == ("inconclusive", True)


def test_averages_on_geometric_centres_are_not_called_point_values():
    edges = np.geomspace(1e-3, 300, 40)
    x, averages = np.sqrt(edges[1:] * edges[:-1]), G.averages(edges[:-1], edges[1:])
    cause = judged(Sample("", x, averages, cells_around(x))).cause
    assert (cause.id, "geometric centres" in cause.message) == ("cell-averages", True)


def test_a_leak_is_not_called_a_factor():
    edges, numbers = CellAverage(top=200)(1.8, 8)
    leaked = Sample(
        "", (edges[1:] + edges[:-1]) / 2, numbers / np.diff(edges), (edges[:-1], edges[1:])
    )
    judgement = judged(leaked, problem=Problem(math.inf, -math.expm1(-1.8)))
    assert (judgement.status, judgement.cause) == ("failed", None)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_what_is_not_finite_never_passes(bad):
    spoiled = sample(X[::2], lambda f: np.append(f[:-1], bad))
    assert judged(spoiled).status == judged(spoiled, sample()).status == "failed"


def test_the_largest_error_and_negative_values_are_found():
    [result] = judged(sample(change=lambda f: f - (X == 30))).results
    assert result.largest_error == pytest.approx((1, 30))
    assert len(result.negative) == 1


@pytest.mark.parametrize(
    ("errors", "order", "status"),
    [
        ([1e-2, 1e-2 / 2**2.9, 1e-2 / 2**5], 2, "passed"),
        ([4e-4, 2e-4, 1e-4], None, "passed"),
        ([4e-4, 2e-4, 1e-4], 2, "failed"),
        ([8e-2, 2e-2, 5e-3], 2, "failed"),
        ([4e-5, 1.2e-5, 1e-5], None, "failed"),
        ([1e-6, 1e-5], None, "failed"),
        ([1e-6, 1e-13, 2e-13], 4, "passed"),
    ],
)
def test_studies(errors, order, status):
    assert study(errors, order=order).status == status


@pytest.mark.parametrize("saved", ["{:.6g}".format, "{:.7f}".format, np.float32])
def test_few_saved_digits_are_no_plateau(saved):
    samples = [sample(x, lambda f: np.array([float(saved(v)) for v in f])) for x in (X[::2], X)]
    assert judged(*samples).status == "passed"


def test_one_resolution_twice_is_no_study():
    with pytest.raises(InputError, match="same resolution"):
        judged(sample(), sample())


@pytest.mark.parametrize(
    ("wrong", "cause", "fitted"),
    [
        (Problem(1, 0.437), "other-tau", 0.437),
        (Problem(1.37, 0.5), "other-c", 1.37),
        (Problem(1, 1), "other-tau", 1),
        (Problem(0.5, 0.5), "c-for-2c", None),
    ],
)
def test_the_best_fit_is_given(wrong, cause, fitted):
    found = judged(sample(problem=wrong), problem=Problem(1, 0.5)).cause
    assert (found.id, found.fitted) == (cause, fitted and pytest.approx(fitted, rel=1e-6))


def test_a_grid_system_cut_too_short():
    k, x = 2, np.arange(1, 13) / 2
    weight, f = np.minimum(x, 2), Problem(1, 0, k).exactly(x)
    for _ in range(5000):
        merges = np.append(0, np.convolve(weight * f, f)[: len(x) - 1])
        f = f + ((merges - (weight @ f) * f) / f.sum() - weight * f) / 5000
    judgement = judged(Sample("cut", x, f, on_grid=True), problem=Problem(1, 1, k))
    assert judgement.cause.id == "short-domain"
    assert judgement.cause.error < 1e-3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f * (X < 6), "short-domain"),
        (lambda f: np.round(f, 3), "few-digits"),
        (lambda f: f * (1 + np.sin(3 * X) / 20), None),
        (lambda f: 0 * f, None),
        (lambda f: 1e308 + f, None),
    ],
)
def test_other_causes(change, cause):
    judgement = judged(sample(change=change))
    assert (judgement.status, judgement.cause and judgement.cause.id) == ("failed", cause)


# The fixed-pivot scheme's mistakes repeat those of the other schemes, so the tests skip them.
BUGS = [case for case in planted_bugs.BUGS if not isinstance(case.solver, FixedPivot)]


@pytest.mark.parametrize("case", BUGS + planted_bugs.CORRECT, ids=str)
def test_planted_bugs(case):
    assert planted_bugs.is_right(case, case.judged())


def test_assert_solver_on_a_grid():
    def solver(c, tau, k, resolution, scale=1):
        ell = np.arange(1, 100)
        return ell, scale * geomatch.grid_density(ell, tau, k, c) * (1 + resolution**-2.0)

    assert_solver(solver, c=0.7, tau=0.5, k=3, order=2)
    with pytest.raises(
        AssertionError, match=r"(?s)^failed: the relative L1 error .*are 3 times the exact solution"
    ):
        assert_solver(lambda **given: solver(**given, scale=3), c=0.7, tau=0.5, k=3)


@pytest.mark.parametrize(
    ("solver", "error", "message"),
    [
        (lambda c, tau, resolution: (X[:3], X[:3]), AssertionError, "inconclusive: too little"),
        (lambda n: None, ValueError, "must take the keywords c, tau and resolution"),
        (lambda c, tau, resolution: X, ValueError, "must return two arrays"),
    ],
)
def test_assert_solver_refusals(solver, error, message):
    with pytest.raises(error, match=message):
        assert_solver(solver, c=1)


@pytest.mark.parametrize("resolutions", [400, [], "400", [1.5], np.array(3)])
def test_bad_resolutions(resolutions):
    with pytest.raises(ValueError, match="resolutions must"):
        assert_solver(lambda **_: None, c=1, resolutions=resolutions)


def scanning(offline, online, radius, key=lambda x, y: (abs(x - y), x)):
    """Match each arrival to the free point within the radius that has the least key: by default,
    the closest.
    """
    free, partners = dict(enumerate(offline)), []
    for y in online:
        near = [i for i in reversed(free) if abs(free[i] - y) < radius]
        partners.append(min(near, key=lambda i: key(free[i], y), default=None))
        free.pop(partners[-1], None)
    return partners


def test_correct_matchers_pass():
    assert assert_matcher(scanning) is None
    assert assert_matcher(geomatch.small_first, "maximum") is None
    assert assert_matcher(geomatch.closest, circle=True, size=2) is None


@pytest.mark.parametrize(
    ("matcher", "message"),
    [
        (
            lambda *given: scanning(*given, key=lambda x, y: (abs(x - y), -x)),
            r"offline \[2, 0\], online \[1\], radius 2",
        ),
        (
            lambda x, y, radius: scanning(x, y, radius + 0.5),
            r"offline \[0\], online \[1\], radius 1: .* no edge",
        ),
        (lambda x, y, radius: [x.argmin()], r"offline \[\], online \[\].* raised ValueError"),
        (lambda x, y, radius: 0, "expected one index for each arrival"),
    ],
)
def test_a_smallest_failing_instance_is_shown(matcher, message):
    with pytest.raises(AssertionError, match=message):
        assert_matcher(matcher)
