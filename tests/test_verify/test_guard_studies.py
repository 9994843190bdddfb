"""Test ``geomatch guard`` on refinement studies with prescribed errors, and on runs too short to
show a mistake.
"""

import json
import math
import re

import numpy as np
import pytest

from benchmarks.schemes import Trapezoid
from examples import trapezoid_solver
from verify.guard.equations.judgement import judge
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample
from verify.testing import assert_solver

G = Problem(math.inf, 0.5)


def result(points, error, time_step=None):
    """Return the exact density mixed with a share ``error`` of an earlier and of a later one.

    The mixture conserves the total length ∫x f, but is the solution at no single time τ.
    """
    x = np.linspace(0, 100, points + 1)
    later, start = Problem(math.inf, 0.6).exactly(x), np.exp(-x)
    values = G.exactly(x) * (1 - 2 * error) + error * (later + start)
    return Sample(f"{points} points, {error:g}", x, values, time_step=time_step)


def judged(*samples, order=None):
    return judge(samples, G, 1e-3, order)


def with_a_bias(bias, refines_time=False):
    return [
        result(1000 * n, bias + 1e-3 / n**2, 1 / n if refines_time else None) for n in (1, 2, 4)
    ]


def test_a_bias_within_the_tolerance_names_the_time_step_until_that_is_refined():
    assert judged(*with_a_bias(0), order=2).status == "passed"
    unknown = judged(*with_a_bias(3e-4), order=2)
    assert unknown.status == "inconclusive"
    assert re.match(
        "the study converges to .* too much mass.* the time step first", *unknown.doubts
    )
    refined = judged(*with_a_bias(3e-4, refines_time=True))
    assert (refined.status, refined.cause) == ("failed", None)


def test_orders_are_taken_in_the_time_step_if_that_is_refined_with_the_grid():
    runs = [result(1000 * n, 1e-3 / n**2, 0.1 / n**2) for n in (1, 2, 4)]
    assert [measured.step for measured in judged(*runs).results] == [0.1, 0.025, 0.00625]
    fixed = [result(1000 * n, 1e-3 / n**2, 0.1) for n in (1, 2, 4)]
    assert [round(measured.step, 2) for measured in judged(*fixed).results] == [0.1, 0.05, 0.02]


def test_the_limit_is_the_bias_that_was_planted():
    total = judged(*with_a_bias(3e-4)).assessment.study.totals[0]
    assert total.errors[0] == pytest.approx(3e-4 * (0.4 + 1 - 2 * 0.5) / 0.5, rel=0.01)


def test_a_study_of_the_time_step_takes_its_order_from_the_differences():
    runs = [result(1000, 4e-4 + dt / 100, dt) for dt in (0.01, 0.02, 0.005)]
    passed = judged(*runs, order=1)
    assert (passed.status, passed.observed_order) == ("passed", pytest.approx(1))
    assert "its error is the floor" in passed.notes[-1]
    assert judged(*runs, order=2).status == "failed"
    assert "a third result is needed" in judged(*runs[:2], order=1).doubts[0]


def test_one_run_at_two_sets_of_points_is_no_study():
    judgement = judged(result(1000, 3e-4), result(2000, 3e-4))
    assert (judgement.status, "one run" in judgement.doubts[0]) == ("inconclusive", True)


def test_the_grids_error_in_one_runs_length_is_no_failure():
    x, values = trapezoid_solver.solve(c=1, tau=1, resolution=1600)
    views = [Sample(f"every {stride}", x[::stride], values[::stride]) for stride in (1, 2)]
    assert "one run" in judge(views, Problem(1, 1), 1e-3, None).reasons[0]


def test_results_on_different_ranges_are_not_extrapolated():
    far = np.linspace(50, 100, 100)
    judgement = judged(Sample("far", far, G.exactly(far)), result(2000, 1e-4))
    assert "share too few sizes" in judgement.doubts[0]


def test_files_state_their_resolution(geomatch, tmp_path):
    for n in 1, 2, 4:
        sample = result(1000, 1e-3 / n**2)
        np.savetxt(tmp_path / f"{n}.txt", np.column_stack([sample.x, sample.values]))
    command = "guard 4.txt 1.txt 2.txt --c inf --tau 0.5 --order 2 --json r.json"
    assert "give --resolution once for each file" in geomatch(*command.split()).stderr
    stated = f"{command} --resolution 4 --resolution 1"
    assert "got 2 for 3 results" in geomatch(*stated.split()).stderr
    assert geomatch(*stated.split(), "--resolution", 2).returncode == 0
    limit = json.loads((tmp_path / "r.json").read_text())["limit"]
    assert (limit["refined"], limit["mass"]["order"]) == ("stated resolution", pytest.approx(2))


def test_a_solver_that_does_nothing_passes_only_at_the_start():
    def idle(c, tau, resolution):
        return (x := np.linspace(0, 30, resolution)), np.exp(-x)

    assert_solver(idle, c=1, tau=0)
    with pytest.raises(AssertionError, match=r"^inconclusive: a rate 20% off") as refusal:
        assert_solver(idle, c=1, tau=1e-4, resolutions=[400])
    advised = float(re.search(r"to τ = ([\d.]+)", str(refusal.value))[1])
    assert_solver(Trapezoid(end=30), c=1, tau=advised, resolutions=[400])
    with pytest.raises(AssertionError, match=r"^failed"):
        assert_solver(Trapezoid(end=30, time_scale=0.8), c=1, tau=advised, resolutions=[400])
