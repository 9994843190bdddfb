import json
import re

import pytest

from geomatch import grid_density
from verify.numbers.simulation import Simulation


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("offline-fraction --c 0.1 --digits 30", "0.1" + "6" * 28 + "7"),
        ("offline-fraction --c inf --digits 1", "1"),
        ("matched-fraction --c 1 --digits 35", "0.63675414246059840541543785242281595"),
        ("matched-fraction --c 1 --tau 1/2 --digits 20", "0.37567918970876419932"),
        ("matched-fraction --c inf --tau 0.25 --digits 2", "0.25"),
        ("matched-fraction --c 1 --k 4 --digits 8", "0.60743391"),
        ("competitive-ratio --c 4.086360618", "0.931780207377346"),
        ("metric-cost --tau 0.9 --c inf --digits 25", "4.5" + "0" * 23),
        ("gap-density --x 1 --tau 0.5 --digits 30", "0.141879929235720929265146569611"),
        ("gap-density --x 10 --tau 1 --c 1 --digits 13", "0.004931591187060"),
        ("gap-density --x 1 --tau 0.5 --k 1 --digits 5", "0.050655"),
        ("gap-density --x 100 --tau 0 --digits 4", "3.720e-44"),
        ("offline-variance --c 1 --digits 12", "0.172839506173"),
        ("expected-cost --n 100 --arrivals 50 --digits 12", "0.465660245312"),
        ("expected-cost --n 3 --arrivals 0", "0"),
        ("expected-size --n 10 --arrivals 10 --c 1 --digits 16", "6.799386088750407"),
        ("expected-size --n 5 --arrivals 3 --c 1e-200/1e200 --digits 2", "6.0e-400"),
        ("expected-size --n 1000000 --arrivals 1000000 --c 1 --digits 9", "636754.536"),
    ],
)
def test_value(geomatch, arguments, printed):
    done = geomatch("value", *arguments.split())
    assert (done.returncode, done.stdout, done.stderr) == (0, printed + "\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("value matched-fraction --c 0", "--c must be a number in (0, inf]"),
        ("value matched-fraction --c nan", "--c must be a number in (0, inf]"),
        ("value matched-fraction --c 1/0", "--c must be a number in (0, inf]"),
        ("value matched-fraction --c 1 --tau 1,5", "--tau must be a number in [0, 1]"),
        ("value matched-fraction --c 1e999999999", "--c may have at most 200 digits"),
        ("value matched-fraction", "needs --c"),
        ("value competitive-ratio --c 1 --tau 0.5", "does not take --tau"),
        ("value metric-cost --tau 1", "--tau must be a number in [0, 1)"),
        ("value matched-fraction --c 1e5", "c must be at most 10000"),
        ("value matched-fraction --c 1 --digits 5000", "digits must be at most 1000"),
        ("value gap-density --x 59 --tau 1 --c 0.01", "x²/c must be at most 600"),
        ("value gap-density --x 0.3 --tau 1 --c 1 --k 4", "multiple of 1/k"),
        ("value expected-cost --n 5", "needs --arrivals"),
        ("value expected-cost --n 5 --arrivals 6", "arrivals must be at most n"),
        ("value expected-cost --n 5 --arrivals 2 --c 1", "does not take --c"),
        ("value expected-size --n 100 --arrivals 100 --c 4", "need n of about"),
        ("value matched-fraction --c 1 --n 5", "does not take --n"),
        ("value matched-fraction --c 1e200/1e-200", "c must be at most 10000"),
        ("simulate --n 10 --c 1e200/1e-200", "--c must be in [1e-300, 1e300]"),
        ("simulate --n 10 --c 1e-200/1e200", "--c must be in [1e-300, 1e300]"),
        ("simulate --n 10 --c inf", "needs a --tau below 1, or --circle"),
        ("simulate --n 10 --c inf --tau 1", "--tau must be a number in [0, 1)"),
        ("simulate --n 10000000000000", "GB of memory"),
        ("simulate --n 10 --json nowhere/out.json", "directory does not exist"),
    ],
)
def test_refusals(geomatch, arguments, message):
    done = geomatch(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_slow_value_shows_progress(geomatch, monkeypatch):
    monkeypatch.setattr("verify.progress.SECONDS_BETWEEN_LINES", 0)
    done = geomatch("value", "gap-density", "--x", 3, "--tau", 1, "--c", 1, "--k", 1, "--digits", 6)
    assert float(done.stdout) == pytest.approx(grid_density(3, 1, 1, 1), rel=1e-5)
    shown = [int(share) for share in re.findall(r"\[(\d+)/100\]", done.stderr)]
    assert shown == sorted(shown)
    assert (shown[0], shown[-1] > 90) == (0, True)


@pytest.mark.parametrize(("c", "tau", "limit"), [("1", 1, 0.636754), ("inf", 0.5, 0.5)])
def test_simulate(geomatch, tmp_path, c, tau, limit):
    done = geomatch("simulate", "--n", 100_000, "--c", c, "--tau", tau, "--json", "out.json")
    report = json.loads((tmp_path / "out.json").read_text())
    online, optimum = report["closest"], report["offline_optimum"]
    assert f"{online['mean']:.6g}" in done.stdout
    assert online["limit"] == pytest.approx(limit, abs=1e-6)
    assert online["interval"] == pytest.approx([limit] * 2, rel=0.03)
    assert (optimum["mean"] < online["mean"]) == (c == "inf")


@pytest.mark.parametrize(("c", "exact"), [("1", 1018 / 405 / 3), ("inf", 11 / 20)])
def test_simulate_on_the_circle(geomatch, tmp_path, c, exact):
    done = geomatch("simulate", "--circle", "--n", 3, "--c", c, "--replicas", 5000, "--json", "o")
    report = json.loads((tmp_path / "o").read_text())
    assert f"{exact:.6g}" in done.stdout
    assert report["closest"]["exact"] == pytest.approx(exact, rel=1e-14)
    assert report["closest"]["mean"] == pytest.approx(exact, rel=0.03)
    assert (report["circle"], report["offline_optimum"]) == (True, None)


def test_a_simulation_says_when_the_exact_mean_is_out_of_reach(geomatch):
    done = geomatch("simulate", "--circle", "--n", 100, "--c", 4)
    assert (done.returncode, done.stdout.count("out of reach")) == (0, 2)


def test_the_smallest_simulation(geomatch):
    done = geomatch("simulate", "--n", 1, "--tau", 0, "--replicas", 1)
    assert "needs 2 replicas" in done.stdout


def test_workers_do_not_change_a_simulation(monkeypatch):
    monkeypatch.setattr("verify.numbers.simulation.VERTICES_PER_TASK", 3000)
    simulation = Simulation(n=1000, c=1.0, tau=1.0, replicas=10, seed=4)
    in_this_process = simulation.run(1, lambda _: None)
    monkeypatch.setattr("verify.numbers.simulation.WORTH_A_POOL", 0)
    assert in_this_process == simulation.run(2, lambda _: None)


def test_the_interval_covers_the_mean_as_often_as_stated():
    # With one vertex a side and radius ½ there is an edge with probability ¾.
    estimates = (
        Simulation(1, 0.5, 1.0, 100, seed).run(1, lambda _: None)[0] for seed in range(300)
    )
    covered = sum(low <= 0.75 <= high for low, high in (mean.interval for mean in estimates))
    assert 0.89 < covered / 300 < 0.995
