"""Test how ``geomatch coagulation`` reads and judges spectra in each convention and unit.

The exact spectra come from Golovin's formula in physical units, integrated by SciPy.
"""

import json
import math
import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import fixed_quad
from scipy.special import ive

from benchmarks.coagulation.__main__ import score, wrong_causes
from benchmarks.coagulation.cases import BUGS, CORRECT
from benchmarks.coagulation.monte_carlo import EDGES, DirectSimulation
from benchmarks.coagulation.sectional import CellAverage, FiniteVolume
from verify.guard.coagulation.setup import SPECTRA
from verify.testing import assert_golovin

B, N0, R0 = 1500, 2**23, 30.531e-6
V0 = 4 / 3 * math.pi * R0**3
CASE = {"b": B, "n0": N0, "r0": R0, "time": 1200}
SIZES = {
    "volume": lambda v: v,
    "radius": lambda v: np.cbrt(3 * v / 4 / math.pi),
    "diameter": lambda v: np.cbrt(6 * v / math.pi),
}


def golovin(v, time):
    """Return Golovin's exact number density at the volumes v and this time, in physical units."""
    left = math.exp(-B * N0 * V0 * time)
    x, root = v / V0, math.sqrt(1 - left)
    # The scaled Bessel function I₁(z) e⁻ᶻ, from its asymptote where SciPy returns NaN.
    bessel = np.where(
        x < 1e8, ive(1, 2 * np.minimum(x, 1e8) * root), (4 * math.pi * x * root) ** -0.5
    )
    return N0 * left / (v * root) * bessel * np.exp(-x * (left / (1 + root)) ** 2)


@cache
def contents(time=1200, bins=60, power=0, top=1e4):
    """Return geometric bin edges, and each bin's exact number (power 0) or volume (power 1)."""
    edges = V0 * np.geomspace(1e-3, top, bins + 1)
    logs = np.log(edges)
    return edges, np.array(
        [
            fixed_quad(
                lambda u: np.exp((1 + power) * u) * golovin(np.exp(u), time), low, high, n=20
            )[0]
            for low, high in pairwise(logs)
        ]
    )


def spectrum(size="volume", values="dN", **given):
    """Return the bin edges and values of Golovin's exact solution, in the convention of these
    options.
    """
    edges, amounts = contents(power=int("V" in values), **given)
    x = SIZES[size](edges)
    widths = {"": 1, "dx": np.diff(x), "dlnx": np.diff(np.log(x)), "dlog10x": np.diff(np.log10(x))}
    return x, amounts / widths[values.partition("/")[2]]


def outcome(*results, **options):
    """Judge coagulation results, and return "passed" or else the failed assertion's message."""
    try:
        assert_golovin(*results, **options)
    except AssertionError as error:
        return str(error)
    return "passed"


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("values", SPECTRA)
def test_every_convention_by_edges_and_by_geometric_centres(size, values):
    x, y = spectrum(size, values)
    for places in x, np.sqrt(x[1:] * x[:-1]):
        assert outcome((places, y), **CASE, size=size, values=values, tol=1e-9) == "passed"


def test_numbers_per_bin_that_are_declared_as_a_density():
    x, y = spectrum("radius", "dN")
    found = outcome((np.sqrt(x[1:] * x[:-1]), y), **CASE, size="radius", values="dN/dlog10x")
    assert "with --values dN." in found


def test_microns_with_options_in_centimetres():
    x, y = spectrum("radius", "dN")
    assert "is 1e-4 times" in outcome((x * 1e4, y), **CASE, size="radius")


def test_point_values_masses_and_arithmetic_centres():
    r = np.geomspace(1e-6, 1e-3, 50)
    v = 4 / 3 * math.pi * r**3
    n, exactly = golovin(v, 1200), CASE | {"tol": 1e-9}
    assert outcome((r, n * 3 * v / r), **exactly, size="radius", values="dN/dx") == "passed"
    masses = 1000 * 3 * v**2 * n * math.log(10)
    assert (
        outcome((r, masses), **exactly, size="radius", values="dV/dlog10x", density=1000)
        == "passed"
    )
    x, y = spectrum()
    assert outcome(((x[1:] + x[:-1]) / 2, y), **CASE, tol=1e-5) == "passed"


def test_accuracy_where_tau_is_all_but_1():
    late = {"time": 12 / (B * N0 * V0)}
    assert outcome(spectrum(**late, bins=150, top=1e13), **CASE | late, tol=1e-8) == "passed"


@pytest.mark.parametrize(
    ("written", "x_unit", "y_unit", "told", "options"),
    [
        (("diameter", "dN/dlnx"), 1, 1, ("radius", "dN/dlnx"), "--size diameter."),
        (("radius", "dN/dlog10x"), 1, 1, ("radius", "dN/dlnx"), "--values dN/dlog10x."),
        (
            ("radius", "dV/dlnx"),
            1,
            1000,
            ("volume", "dN"),
            "--size radius --values dV/dlnx --density 1000.",
        ),
        (("radius", "dN"), 1e6, 1, ("radius", "dN"), "--b 1.5e-15 --r0 30.531, as the unit"),
        (("volume", "dN"), 1, 1e-6, ("volume", "dN"), "--b 1.5e+09 --n0 8.388608."),
    ],
)
def test_the_options_that_fit_are_named(written, x_unit, y_unit, told, options):
    x, y = spectrum(*written)
    found = outcome((x * x_unit, y * y_unit), **CASE, size=told[0], values=told[1])
    assert found.startswith("failed")
    assert f"Likely cause: the result fits the exact solution with {options}" in found


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda x, y: (x, y * 1.005), "^passed"),
        (lambda x, y: (x, y * 2), "^failed.*the values are 2 times"),
        (lambda x, y: (x, y * (x[1:] < 80 * V0)), r"^failed.*3\d% of the volume is missing"),
        (lambda x, y: (x[:42], y[:41]), "^inconclusive: the bins cover .* of the exact volume"),
        (lambda x, y: (x[::10], y.reshape(6, 10).sum(axis=1)), "^inconclusive: the 6 bins"),
        (lambda x, y: (x, y * (1 + np.resize([0.05, -0.05], 60))), "^inconclusive.*supply a ref"),
        (lambda x, y: (x, y * 0), "^failed.*100% of the volume is missing"),
        (lambda x, y: (x, y * np.nan), "^failed.*60 NaN"),
        (lambda x, y: (x, y * 1e290), "^failed"),
        (lambda x, y: spectrum(time=1260), "^failed.*the rate is 1.05 times.*--b 1575"),
        (lambda x, y: spectrum(time=20), "^failed.*in minutes"),
    ],
)
def test_one_result(change, expected):
    assert re.search(expected, outcome(change(*spectrum()), **CASE), re.S)


@cache
def study(scheme=FiniteVolume, **bug):
    return [scheme(**bug)(1, per_octave) for per_octave in (1, 2, 4)]


def test_a_tolerance_or_an_order_applies_only_if_given():
    results, options = study(), {"time": 1, "values": "dV"}
    assert outcome(*results, **options) == "passed"
    assert outcome(results[-1], **options).startswith("inconclusive")
    assert outcome(results[-1], **options, tol=0.01).startswith("failed: the error in")
    assert outcome(*results, **options, tol=0.01).startswith("failed: the error in")
    assert outcome(*results, **options, order=2).startswith("failed: the observed order")


def test_exact_results_with_few_digits_are_no_plateau():
    saved = np.vectorize(lambda number: float(f"{number:.6e}"))
    results = [tuple(map(saved, spectrum(bins=bins))) for bins in (30, 60, 120)]
    assert outcome(*results, **CASE) == "passed"


def test_studies_that_show_nothing_do_not_pass():
    (x, y), (finer_x, finer) = spectrum(), spectrum(bins=120)
    assert "refine further" in outcome((x, 9 * y), (finer_x, 1.2 * finer), **CASE)
    rounded = np.vectorize(lambda number: float(f"{number:.0e}"))
    assert "too few digits" in outcome((x, rounded(y)), (finer_x, rounded(finer)), **CASE)
    rng = np.random.default_rng(0)
    noisy = [
        (edges, values * rng.normal(1, 0.05, len(values)))
        for edges, values in [(x, y), (finer_x, finer)]
    ]
    assert re.match("inconclusive: .*looks like noise", outcome(*noisy, **CASE))


@pytest.mark.parametrize("scale", [1e-300, 1e90])
def test_sizes_far_from_the_solution(scale):
    x, y = spectrum()
    assert outcome((x * scale, y), **CASE).startswith("inconclusive: the bins cover 0.0%")


def test_a_study_of_the_time_step():
    x, y = spectrum()
    results = [{"edges": x, "n": y * (1 + dt), "dt": dt} for dt in (0.04, 0.01, 0.02)]
    assert outcome(*results, **CASE, order=1) == "passed"


def save(path, results, names="left,right,number"):
    np.savetxt(path, np.column_stack(results), delimiter=",", header=names)
    return path.name


def test_a_study_with_its_reports_and_its_baseline(geomatch, tmp_path):
    def judge(b, *more):
        files = [
            save(tmp_path / f"$a_{len(y)}$.csv", [x[:-1], x[1:], y])
            for x, y in study(CellAverage, b=b)
        ]
        return geomatch("golovin", *files[::-1], "--time", 1, "--baseline", "base.json", *more)

    done = judge(1, "--update-baseline", "--json", "r.json", "--plot", "r.svg")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (done.returncode, report["mode"]) == (0, "study")
    assert report["observed_orders"] == pytest.approx({"number": 2, "volume": 2}, abs=0.4)
    assert "edges from 'left' and 'right', values from 'number'" in done.stdout
    assert "could still go unnoticed" in done.stdout
    assert "$a_88$.csv" in (tmp_path / "r.svg").read_text(encoding="utf-8")
    assert judge(1).returncode == 0
    drifted = judge(1.005)
    assert (drifted.returncode, drifted.stdout.count("levels off")) == (1, 0)
    assert "has grown from the baseline's" in drifted.stdout
    assert report["error_in_b"] > 0.005


def test_replicas_and_a_baseline_across_seeds(geomatch, tmp_path):
    def judge(seed, *more, **changes):
        _, runs = DirectSimulation(**changes)(1, 16, np.random.default_rng(seed))
        columns = np.broadcast_arrays(np.arange(16)[:, None], EDGES[:-1], EDGES[1:], runs)
        name = save(
            tmp_path / "runs.csv", [column.ravel() for column in columns], "replica,left,right,n"
        )
        return geomatch("golovin", name, "--time", 1, "--baseline", "base.json", *more)

    done = judge(0, "--update-baseline", "--plot", "r.png", "--json", "r.json")
    assert "false-alarm rate of 0.001" in done.stdout
    noticed = json.loads((tmp_path / "r.json").read_text())["error_in_b"]
    assert [judge(seed).returncode for seed in range(1, 9)] == [0] * 8
    assert "FAILED" in judge(0, b=1 + 1.5 * noticed).stdout
    assert "the bias in the number has grown" in judge(0, "--tol", 0.2, b=1.1).stdout
    assert "scatter of the number has grown" in judge(0, particles=256).stdout


def test_replicas_that_show_nothing_do_not_pass():
    edges, runs = DirectSimulation(particles=512)(1, 2, np.random.default_rng(0))
    assert "supply more runs" in outcome((edges, runs), time=1)
    assert "a seed of its own" in outcome((edges, runs[[0] * 9]), time=1)


def test_particles(geomatch, tmp_path):
    runs = [
        DirectSimulation(particles=4096).run(1, np.random.default_rng(seed))[0]
        for seed in range(12)
    ]
    options = {"time": 1, "values": "particles", "n0": 4096, "b": 1 / 4096}
    replica = np.repeat(np.arange(12), list(map(len, runs)))
    assert outcome({"replica": replica, "v": np.concatenate(runs)}, **options) == "passed"
    assert outcome(runs[0], **options).startswith("inconclusive")
    assert outcome((runs[0], np.ones(len(runs[0]))), **options).startswith("inconclusive")
    assert re.search("(?s)^failed.*volume is missing", outcome(runs[0][runs[0] < 9], **options))
    np.savetxt(tmp_path / "list.txt", runs[0], header="volume, in some unit")
    done = geomatch("golovin", "list.txt", "--time", 1, "--values", "particles")
    assert "the result fits the exact solution with --weight 0.0002" in done.stdout


def test_one_time_of_several(geomatch, tmp_path):
    (x, early), (_, late) = spectrum(time=600), spectrum()
    np.savez(tmp_path / "r.npz", edges=x, time=[600, 1200], n=[early, late])
    np.savez(tmp_path / "last.npz", edges=x, time=1200, n=late)
    options = "--b", B, "--n0", N0, "--r0", R0, "--tol", 1e-9
    assert (
        "times 600, 1200; choose one with --time" in geomatch("golovin", "r.npz", *options).stderr
    )
    assert geomatch("golovin", "r.npz", "--time", 600, *options).returncode == 0
    assert geomatch("golovin", "last.npz", *options).returncode == 0
    assert (
        "its time as 1200, not 600"
        in geomatch("golovin", "last.npz", "--time", 600, *options).stdout
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "does not state its simulated time"),
        ("--time 1200 --b 1500", "past the limit of 20"),
        ("--time -1", "time must be in"),
        ("--time 1 --b nan", "b must be in"),
        ("--time 1 --v0 1 --r0 1", "not both"),
        ("--time 1 --size area", "size must be one of volume, radius, diameter"),
        ("--time 1 --density 1000", "--values dN holds no volumes"),
        ("--time 1 --weight 2", "--weight needs --values particles"),
        ("--time 1 --x 1,2,3", "--x takes one column"),
        ("--time 1 --values dN/dlnx", "line 2: a bin of dN/dlnx must start above 0"),
        ("--time 1 r.csv", "same resolution"),
        ("--time 1 --y mass", "no 'mass' among the columns 'left', 'right', 'number'"),
    ],
)
def test_bad_usage(geomatch, tmp_path, arguments, message):
    name = save(tmp_path / "r.csv", [EDGES[:-1], EDGES[1:], -np.diff(np.exp(-EDGES))])
    done = geomatch("golovin", name, *arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    "results", [(), (3,), ((1, 2),), (([1, 2, 3], "abc"),), (([1, 2, 3], [[1], [2]]),), ({},)]
)
def test_bad_results(results):
    with pytest.raises(ValueError, match="result"):
        assert_golovin(*results, time=1)


SAMPLED = (
    "plain",
    "top bin leaks",
    "top bin fills",
    "gain 0.1% low",
    "10% of pairs drawn uniformly",
)


@pytest.mark.parametrize(
    "case",
    [
        case
        for case in BUGS + CORRECT
        if case.name in SAMPLED and (case in CORRECT or "Cell" in str(case) or "pairs" in case.name)
    ],
    ids=str,
)
def test_a_sample_of_the_benchmark(case):
    whole, alone = score(case)
    assert whole.status == ("passed" if case in CORRECT else "failed")
    assert bool(whole.cause) == bool(case.causes)
    assert not wrong_causes(case, [whole, *alone])
    assert case in BUGS or all(judgement.status != "failed" for judgement in alone)
