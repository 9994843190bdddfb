"""Test ``geomatch coagulation`` on every kernel and initial distribution, with solvers that share
no code with the exact solutions.
"""

import json
import math
import re
import sys
from itertools import product

import numpy as np
import pytest

from benchmarks.coagulation.case import Case
from benchmarks.coagulation.discrete import Discrete
from benchmarks.coagulation.kernels import KERNELS, usual_time
from benchmarks.coagulation.moment_method import Quadrature
from benchmarks.coagulation.monte_carlo import Rejection
from benchmarks.coagulation.sectional import CellAverage, FixedPivot, SemiImplicit
from geomatch.coagulation import solution, starts
from tests.test_verify.test_coagulation_results import outcome
from verify.testing import assert_coagulation, assert_golovin

CASES = list(product(KERNELS, (1, 2.5, math.inf)))
REFINED = {"steps": (40, 80, 160), "states_dt": True}
B, N0, V0 = 3e-4, 2e8, 5e-13


def runs(solver, **settings):
    """Run a benchmark solver, and return its results with the options that describe its problem."""
    time = settings.pop("time", usual_time(solver.kernel, solver.shape))
    results = Case("", solver, time=time, **settings).results(np.random.default_rng(1))
    values = {} if getattr(solver, "values", "dN") == "dN" else {"values": solver.values}
    return results, solver.options | values | {"time": time}


def outcome_of(solver, claimed=None, **settings):
    """Run a benchmark solver and return the outcome of judging it, with ``claimed`` in place of the
    true options.
    """
    results, options = runs(solver, **settings)
    return outcome(*results, **options | (claimed or {}))


def in_units(results, options):
    """Convert dimensionless results and their options to radii in metres, numbers per cubic metre
    and times in seconds.
    """
    second = 1 / (B * N0 * V0 ** {"constant": 0, "additive": 1}.get(options["kernel"], 2))
    radii = ("left", "right", "size")
    units = {"value": N0, "M0": N0, "M1": N0 * V0, "M2": N0 * V0**2, "time": second, "dt": second}
    results = [
        {
            name: np.cbrt(column * V0 * 3 / 4 / np.pi)
            if name in radii
            else column * units.get(name, 1)
            for name, column in result.items()
        }
        for result in results
    ]
    size = {} if options.get("values") == "moments" else {"size": "radius"}
    return results, options | size | {"b": B, "n0": N0, "v0": V0, "time": options["time"] * second}


@pytest.mark.parametrize(("kernel", "shape"), CASES)
@pytest.mark.parametrize("scheme", [FixedPivot, Quadrature])
def test_each_case_passes_in_physical_units_and_a_wrong_b_is_named(scheme, kernel, shape):
    settings = REFINED if scheme is Quadrature else {}
    results, options = in_units(*runs(scheme(kernel, shape, b=1), **settings))
    assert outcome(*results, **options) == "passed"
    wrong = outcome(*results, **options | {"b": B / 1.1})
    assert re.match(r"(?s)failed.*the rate is 1\.(1|09\d?|10\d?) times", wrong)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_discrete_solver(kernel):
    results, options = runs(Discrete(kernel), time=0.8 * usual_time(kernel, math.inf), **REFINED)
    assert outcome(*results, **options, order=1) == "passed"
    assert "below the required 2" in outcome(*results, **options, order=2)
    physical, units = in_units(results, options)
    assert outcome(*physical, **units) == "passed"
    counted = [
        result | {"size": own["size"]} for result, own in zip(physical, results, strict=True)
    ]
    assert outcome(*counted, **units) == "passed"
    assert "the result fits the exact solution with --start monodisperse" in outcome(
        *results, **options | {"start": "exponential"}
    )
    assert "counted twice" in outcome_of(Discrete(kernel, diagonal=2), **REFINED)


def test_whole_sizes_in_other_forms():
    options, sizes = {"kernel": "constant", "start": "monodisperse", "time": 2}, np.arange(1, 41)
    numbers = 0.5 ** (sizes + 1)
    forms = [
        ((np.arange(41), np.append(0, numbers)), {}),
        ((np.arange(1, 42), numbers), {}),
        ((np.arange(41), numbers), {}),
        ((sizes, sizes * numbers), {"values": "dV"}),
        ((sizes, sizes * numbers), {"values": "dN/dlnx"}),
        ((3 * sizes, numbers / 3), {"values": "dN/dx", "v0": 3}),
        ((np.delete(sizes, [34, 36]), np.delete(numbers, [34, 36])), {}),
    ]
    for result, more in forms:
        assert outcome(result, **options, **more, tol=1e-7) == "passed", more
    some = np.array([1, 2, 3, 5, 8, 12, 20, 30, 40])
    assert outcome((some, 0.5 ** (some + 1)), **options).startswith("inconclusive")


@pytest.mark.parametrize(("kernel", "shape"), CASES)
def test_replicas_of_each_case(kernel, shape):
    [result], options = runs(Rejection(kernel, shape))
    assert outcome(result, **options) == "passed"
    assert outcome(result, **options, b=1.3).startswith("failed")


def test_a_start_sampled_at_fixed_quantiles_is_not_blamed_for_its_volume():
    rng, count = np.random.default_rng(0), 250
    start = -np.log1p(-(np.arange(count) + 0.5) / count)  # the mean of these volumes is 0.14% low
    merged = [np.bincount(rng.integers(1000, size=count), start) for _ in range(16)]
    results = [volumes[volumes > 0] for volumes in merged]
    options = {"values": "particles", "weight": 1 / count, "replicas": True}
    assert not outcome(*results, kernel="constant", time=0.26, **options).startswith("failed")


def test_pivots_beside_edges_are_used():
    results, options = runs(FixedPivot("constant", math.inf))
    for result in results:
        result["pivot"] = (result["left"] + result["right"]) / 2
        result["left"], result["right"] = 1.03 * result["left"], 1.03 * result["right"]
    assert outcome(*results, **options) == "passed"
    assert "with pivots at x" in outcome(*results, **options, b=1.1)


def test_particles_from_a_narrow_start_are_counted_finely_enough():
    rng, solver = np.random.default_rng(0), Rejection("multiplicative", 30)
    lists = [solver.run(0.3, rng)[0] for _ in range(16)]
    options = {"values": "particles", "weight": 1 / solver.particles, "replicas": True}
    assert outcome(*lists, **solver.options, **options, time=0.3) == "passed"


def test_a_solver_at_rest_is_not_taken_for_a_slower_kernel():
    results, options = in_units(*runs(FixedPivot("constant", b=1e-12)))
    assert "Likely cause: nothing has merged" in outcome(*results, **options)


def test_wild_moments_do_not_pass_on_their_scatter():
    second = 6 * np.append(np.ones(15), 2000)
    table = {"replica": np.arange(16), "M0": (1 + np.sin(np.arange(16)) / 100) / 3, "M2": second}
    found = outcome(table, kernel="constant", values="moments", time=4)
    assert found.startswith("inconclusive: M2 at t = 4 is off by")


def test_another_case_is_named():
    solver = FixedPivot("constant", 3)
    assert "the result fits the exact solution with --kernel constant." in outcome_of(
        solver, {"kernel": "additive"}, time=2
    )
    assert "the result fits the exact solution with --shape 3." in outcome_of(
        solver, {"shape": 1.5}, time=2
    )
    both = outcome_of(solver, {"kernel": "additive", "start": "exponential", "shape": None}, time=2)
    assert (
        "the result fits the exact solution with --kernel constant --start gamma --shape 3." in both
    )
    # Early on, doubling the constant kernel looks like the additive one, but must be called a rate.
    assert "as if each pair were counted twice" in outcome_of(FixedPivot("constant", b=2), time=0.3)


def test_skipped_pairs_are_told_from_a_long_time_step():
    for kernel in KERNELS:
        assert re.search(
            "factor of about [78].?\\d? never", outcome_of(FixedPivot(kernel, largest_ratio=8))
        )
    long_steps = outcome_of(SemiImplicit("additive", math.inf), time=2.5, steps=(200,) * 3)
    assert long_steps.startswith("inconclusive")
    late = outcome_of(CellAverage("constant", math.inf), time=200, steps=(800,) * 3, states_dt=True)
    assert late.startswith("inconclusive")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "multiplicative", "time": 0.5}, "at or past gelation.* t = 0.5"),
        ({"kernel": "multiplicative", "start": "gamma", "shape": 3, "time": 0.75}, "gelation"),
        ({"kernel": "multiplicative", "start": "monodisperse", "time": 0.1, "b": 10}, "gelation"),
        ({"time": 21}, "past the limit of 20 for the additive kernel"),
        ({"kernel": "brownian"}, "one of additive, constant, multiplicative"),
        ({"start": "gamma"}, "needs --shape"),
        ({"shape": 2}, "--shape needs --start gamma"),
        ({"start": "gamma", "shape": 0}, r"shape must be in \[0.1, 100\]"),
        ({"values": "moments", "size": "radius"}, "only moments of the volume"),
    ],
)
def test_refused_options(options, message):
    with pytest.raises(ValueError, match=message):
        outcome(([1, 2, 3], [1, 1, 1]), **options)


def test_moments_of_one_run():
    def one(solver, steps=2000, **more):
        return outcome_of(solver, steps=(steps,), per_octave=(1,), **more)

    assert one(Quadrature()) == "passed"
    assert "which a long time step or noise could explain" in one(Quadrature(), steps=20)
    # In M0 alone, a long time step looks just like a wrong coefficient b.
    assert one(Quadrature(written="M0"), steps=20).startswith("inconclusive")
    assert "the rate is 1.03" in one(Quadrature(b=1.03, written="M0"), states_dt=True)
    assert "the rate is 1.03" in one(Quadrature(b=1.03))
    assert "volume is lost" in one(Quadrature(gain=0.99))
    assert "the result fits the exact solution with --start monodisperse" in one(
        Quadrature(shape=math.inf), claimed={"start": "exponential"}
    )
    assert "M1 does not change" in one(Quadrature(written="M1"))
    assert "run longer" in one(Quadrature(b=1e-9), time=0.002)
    assert re.match(
        "(?s)failed.*M1 is 1000 times the exact solution",
        one(Quadrature(), claimed={"n0": 1e-3, "b": 1e3}),
    )


def test_moments_in_a_study():
    assert "although the time step was refined" in outcome_of(
        Quadrature(cross_terms=0.9), **REFINED
    )
    results, options = runs(Quadrature(method="heun"), **REFINED)
    assert outcome(*results, **options, order=2) == "passed"
    assert "below the required 3" in outcome(*results, **options, order=3)
    unstated = [{name: result[name] for name in result if name != "dt"} for result in results]
    with pytest.raises(ValueError, match="column named dt"):
        outcome(*unstated, **options)
    assert outcome(*unstated, **options, resolutions=[1, 2, 4]) == "passed"


def test_moments_that_have_not_settled_neither_pass_nor_fail():
    near_gelation = {"time": 0.498, "steps": (100, 200, 400), "states_dt": True}
    assert "has not settled" in outcome_of(Quadrature("multiplicative"), **near_gelation)
    assert "has not settled" in outcome_of(Quadrature(), time=10, steps=(50, 100), states_dt=True)
    # Here the error of Euler's steps cancels a mistake that would make M2 56% too large.
    solver = Quadrature("multiplicative", cross_terms=1.04)
    assert "has not settled" in outcome_of(solver, time=0.45, steps=(10, 20, 40), states_dt=True)
    one = outcome_of(Quadrature("multiplicative"), time=0.498, steps=(400,), per_octave=(1,))
    assert one.startswith("inconclusive")


@pytest.mark.parametrize("finest", [0.765, 0.5])
def test_a_moment_that_is_far_off_and_unsettled_fails(finest):
    times = np.array([0, 1.0])
    results = [
        {"time": times, "M0": np.exp(-times), "M2": 2 * np.exp(2 * times) * [1, share], "dt": step}
        for share, step in ((finest / 1.9, 4e-4), (finest / 1.4, 2e-4), (finest, 1e-4))
    ]
    assert outcome(*results, values="moments").startswith("failed: the error in M2")


def test_the_moments_of_coarse_bins_or_of_a_small_box_are_not_blamed():
    edges, numbers = FixedPivot()(1, 1)
    moments = {f"M{power}": [numbers @ ((edges[1:] + edges[:-1]) / 2) ** power] for power in (0, 2)}
    coarse = outcome(moments | {"time": [1], "dt": [1e-3]}, values="moments")
    assert coarse.startswith("inconclusive")
    rng, solver = np.random.default_rng(0), Rejection("multiplicative", math.inf, particles=500)
    states = [solver.run(0.99, rng) for _ in range(100)]
    table = {f"M{power}": [weights @ x**power for x, weights in states] for power in range(3)}
    options = solver.options | {"values": "moments", "time": 0.99}
    assert outcome(table | {"replica": np.arange(100)}, **options) == "passed"


def test_every_whole_size_is_held_to_its_own_number():
    results, options = runs(Discrete("constant", method="heun"), **REFINED)
    for numbers in (result["value"] for result in results):
        odd = numbers[10:-1:2].copy()
        numbers[10:-1:2] = 0
        numbers[9:-2:2] += odd / 2
        numbers[11::2] += odd / 2
    assert outcome(results[-1], **options) != "passed"
    assert not re.match("passed|inconclusive: .*looks like noise", outcome(*results, **options))


def test_moments_up_to_a_time_and_by_other_names():
    times = np.linspace(0, 0.8, 17)
    table = {"s": times, "N": 1 - times / 2, "Z": 2 / np.maximum(1 - 2 * times, 1e-3)}
    options = {"kernel": "multiplicative", "values": "moments", "time_from": "s"}
    assert outcome(table, **options, y="N,,Z", time=0.4) == "passed"
    with pytest.raises(ValueError, match="gelation"):
        outcome(table, **options, y="N,,Z")
    with pytest.raises(ValueError, match="cannot tell the moments"):
        outcome(table, **options, time=0.4)


def test_moments_of_replicas():
    rng, solver, times = np.random.default_rng(0), Rejection("constant"), np.array([0, 1.0, 4.0])
    tables = []
    for _ in range(16):
        states = [solver.run(time, rng) for time in times]
        moments = {f"M{power}": [weights @ x**power for x, weights in states] for power in range(3)}
        tables.append({"time": times} | moments)
    options = {"kernel": "constant", "values": "moments", "replicas": True}
    assert outcome(*tables, **options) == "passed"
    assert outcome(*tables, **options, b=1.2).startswith("failed")


@pytest.mark.parametrize("scheme", [Discrete, Quadrature])
def test_baseline_report_and_plot(geomatch, tmp_path, scheme):
    def run(steps, *more, command="coagulation"):
        results, options = runs(scheme("constant", math.inf), steps=steps, states_dt=True)
        files = [tmp_path / f"{count}.npz" for count in steps]
        for file, result in zip(files, results, strict=True):
            np.savez(file, **result)
        given = [part for name, value in options.items() if value for part in (f"--{name}", value)]
        return geomatch(command, *files, *given, "--baseline", "base.json", *more)

    steps = 100, 200, 400
    assert run(steps, "--update-baseline", "--json", "r.json", "--plot", "p.svg").returncode == 0
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["parameters"].items() >= {"kernel": "constant", "start": "monodisperse"}.items()
    assert report["limit"]["refined"] == "time step"
    assert "<svg" in (tmp_path / "p.svg").read_text()
    assert run(steps, command="golovin").returncode == 0
    assert "has grown from the baseline's" in run((80, 160, 320)).stdout
    assert "kernel = constant, not additive" in run(steps, "--kernel", "additive").stderr


def test_golovin_is_the_same_assertion():
    results, options = runs(FixedPivot())
    assert assert_golovin(*results, **options) is assert_coagulation(*results, time=1) is None


NEW_START = """
from dataclasses import dataclass

import numpy as np

from geomatch.coagulation.start import Start


@dataclass(frozen=True)
class InverseGaussian(Start):
    name = "inverse-gaussian"
    second_moment = 2

    def log_of_sums(self, terms):
        x, j, surplus = terms
        return np.log(j) - np.log(2 * np.pi) / 2 - 1.5 * np.log(x) - surplus**2 / (2 * x)
"""


def test_a_new_start_is_one_file(tmp_path, monkeypatch, request):
    from scipy.stats import invgauss

    class Solver(FixedPivot):
        def start(self, edges):
            return np.diff(invgauss(1).cdf(edges))

    (tmp_path / "inverse_gaussian.py").write_text(NEW_START)
    monkeypatch.setattr(starts, "__path__", [*starts.__path__, str(tmp_path)])
    request.addfinalizer(lambda: sys.modules.pop(f"{starts.__name__}.inverse_gaussian"))
    request.addfinalizer(solution.starts.cache_clear)
    solution.starts.cache_clear()
    assert outcome_of(Solver("constant"), {"start": "inverse-gaussian"}, time=1) == "passed"
    assert "the result fits the exact solution with --start inverse-gaussian" in outcome_of(
        Solver("constant"), time=1
    )
