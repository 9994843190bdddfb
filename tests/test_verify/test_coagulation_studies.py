"""Test that ``geomatch coagulation`` judges a solver by what it converges to, and judges both
moments of a two-moment scheme.
"""

import json
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.coagulation.__main__ import wrong_causes
from benchmarks.coagulation.case import (
    Case,
    per_logarithm,
    stranded,
    summed_into,
    times,
    with_volumes,
)
from benchmarks.coagulation.monte_carlo import DirectSimulation, SuperDroplets
from benchmarks.coagulation.sectional import (
    CellAverage,
    FiniteVolume,
    FixedPivot,
    SemiImplicit,
    Sequential,
)
from tests.test_verify.test_coagulation_results import outcome


@cache
def run(scheme, per_octave, steps=None, time=1.0):
    edges, values = replace(scheme, bottom=2.0**-9, top=2.0**11)(time, per_octave, steps)
    return {"left": edges[:-1], "right": edges[1:], "value": values}


def study(scheme, per_octave=(2, 4, 8), steps=(None,) * 3, states_dt=False, time=1.0):
    """Return a scheme's results at several resolutions, given as bins for each doubling of the
    volume.
    """
    return [
        run(scheme, bins, count, time) | ({"dt": time / count} if states_dt else {})
        for bins, count in zip(per_octave, steps, strict=False)
    ]


def outcome_of(results, time=1, **options):
    """Judge a list of results, and return "passed" or else the failed assertion's message."""
    return outcome(*results, time=time, **options)


def saved(tmp_path, results):
    """Write each result to a CSV file, and return the files' names."""
    for at, columns in enumerate(results):
        rows = np.column_stack(np.broadcast_arrays(*columns.values()))
        np.savetxt(tmp_path / f"{at}.csv", rows, delimiter=",", header=",".join(columns))
    return [f"{at}.csv" for at in range(len(results))]


@pytest.mark.parametrize("per_octave", [(2, 4, 8), (2, 3, 7), (2, 4), (3, 4, 5)])
def test_a_correct_scheme_passes_however_it_is_refined(per_octave):
    assert outcome_of(study(FixedPivot(), per_octave)) == "passed"


@pytest.mark.parametrize(("b", "words"), [(1.003, "too few"), (0.997, "too many")])
def test_a_rate_that_is_3_in_1000_off_does_not_pass(b, words):
    found = outcome_of(study(FixedPivot(b=b)))
    assert re.match(rf"inconclusive: .* with 0\.3\d?% {words} particles.* time step first", found)


def test_lost_volume_fails_though_the_error_falls():
    found = outcome_of(study(FixedPivot(least_partner=0.02), (1, 2, 4)))
    lost = (
        1
        - (fine := run(FixedPivot(least_partner=0.02), 16))["value"]
        @ (fine["left"] + fine["right"])
        / 2
    )
    limit, uncertainty = re.match(
        r"failed: .* ([\d.]+)% too little volume \(± (.*?)%", found
    ).groups()
    assert float(limit) == pytest.approx(100 * lost, abs=float(uncertainty))
    assert "time step" not in found


def test_skipped_pairs_are_named_with_their_ratio():
    found = outcome_of(study(CellAverage(largest_ratio=300)))
    assert re.search(r"(?s)^failed.*more than a factor of about (2[89]|3[012])0 never merge", found)


def test_a_wrong_kernel_fails_once_the_time_step_is_ruled_out():
    bug = {"kernel_ends_at": 40}
    assert "Rule out the time step first" in outcome_of(study(CellAverage(**bug)))
    scheme = CellAverage(method="heun", **bug)
    refined = outcome_of(study(scheme, steps=(20, 40, 80), states_dt=True))
    assert re.match("failed: .*although the time step was refined", refined)
    short = outcome_of(study(scheme, steps=(400,) * 3, states_dt=True))
    assert re.match("failed: .*more than its time step explains", short)
    assert "Likely cause" not in refined + short


@pytest.mark.parametrize("scheme", [FixedPivot(), SemiImplicit()], ids=["Euler", "semi-implicit"])
@pytest.mark.parametrize("per_octave", [(2, 4, 8), (4, 8)])
def test_a_fixed_time_step_is_named_first_and_is_no_failure(scheme, per_octave):
    found = outcome_of(study(scheme, per_octave, (30,) * 3, states_dt=True), order=2)
    assert re.match("inconclusive: the study converges to .* Rule out the time step first", found)


def test_a_study_of_the_time_step_on_fixed_bins():
    runs = study(FixedPivot(), (2, 2, 2), (80, 160, 400), states_dt=True)
    assert re.match(
        r"inconclusive: .* order 1\.0\d in the time step.* the floor", outcome_of(runs, order=1)
    )
    assert outcome_of(runs, order=1, tol=0.1) == "passed"
    assert outcome_of(runs, order=2).startswith("failed: the observed order 1.0")


def test_runs_that_write_to_the_same_bins_state_their_resolution():
    runs = list(map(summed_into(40), study(FixedPivot())))
    with pytest.raises(ValueError, match="--resolution"):
        outcome_of(runs)
    assert outcome_of(runs[::-1], resolutions=[8, 4, 2], order=2) == "passed"
    assert outcome_of(runs, resolutions=[8, 4, 2]) != "passed"
    for bad in [8, 4], [8, 4, 0], "842", 8:
        with pytest.raises(ValueError, match="resolution"):
            outcome_of(runs, resolutions=bad)


def test_one_run_in_two_sets_of_bins_is_no_study():
    views = [summed_into(bins)(run(FixedPivot(), 8)) for bins in (40, 80)]
    assert re.match("inconclusive: .* one run", outcome_of(views, order=2))
    beside_a_real_one = [run(FixedPivot(), 1), *views]
    assert "result 2 is a coarser view" in outcome_of(beside_a_real_one, tol=1e-9)


@pytest.mark.parametrize("per_octave", [(8,), (2, 4, 8)])
def test_a_short_run_says_how_much_longer_to_run_and_that_is_enough(per_octave):
    found = outcome_of(study(FixedPivot(), per_octave, time=0.002), time=0.002)
    advised = float(re.match(r"inconclusive: a rate 20% off .* time of ([\d.]+)", found)[1])
    passes = [
        outcome_of(study(FixedPivot(b=b), per_octave, time=advised), time=advised) == "passed"
        for b in (1, 0.8, 1.2)
    ]
    assert passes == [True, False, False]


def test_short_random_runs_and_a_loose_tolerance_could_not_fail():
    runs = DirectSimulation(particles=1024)(0.02, 8, np.random.default_rng(0))
    assert re.match(
        "inconclusive: a rate 20% off .* as many particles", outcome_of([runs], time=0.02)
    )
    assert re.match(
        "inconclusive: a rate 20% off .* lower --tol", outcome_of([run(FixedPivot(), 8)], tol=0.5)
    )


def test_time_0_passes_as_a_check_of_the_start(geomatch, tmp_path):
    done = geomatch("golovin", *saved(tmp_path, study(FixedPivot(), time=0)), "--time", 0)
    assert (done.returncode, "checks the initial state" in done.stdout) == (0, True)


@pytest.mark.parametrize("per_octave", [(8,), (4, 8)])
def test_both_moments_are_judged(per_octave):
    def judged(save, **options):
        return outcome_of(
            list(map(save, study(CellAverage(), per_octave))), y="value,volume", **options
        )

    assert judged(with_volumes()) == "passed"
    assert judged(with_volumes(1000), density=1000) == "passed"
    assert re.search("(?s)^failed.*give --density 100\\d*", judged(with_volumes(1000)))
    for save in with_volumes(0.93), with_volumes(at="left"):
        assert re.search("(?s)^failed.*of the volume is missing", judged(save))
    swapped = outcome_of(
        list(map(with_volumes(), study(CellAverage(), per_octave))), y="volume,value"
    )
    assert "the two moments are swapped" in swapped
    assert "NaN" in judged(with_volumes(np.nan))


@pytest.mark.parametrize("name", ["mass", "M_k"])
def test_no_derived_volume_is_shown_beside_the_solvers_own(geomatch, tmp_path, name):
    columns = with_volumes(0.93)(run(CellAverage(), 8))
    columns[name] = columns.pop("volume")
    command = "golovin", *saved(tmp_path, [columns]), "--time", 1, "--json", "r.json"
    shown = geomatch(*command, "--y", "value").stdout
    assert re.search(rf"volume +not shown, as the solver's own '{name}' was not judged", shown)
    assert json.loads((tmp_path / "r.json").read_text())["not_judged"] == f"'{name}'"
    assert re.search(
        r"volume +0\.93\d*, against the exact ", geomatch(*command, "--y", f"value,{name}").stdout
    )
    assert "two for number and volume" in geomatch(*command, "--y", "a,b,c").stderr


def test_a_column_of_sizes_or_a_name_with_a_comma_is_no_second_moment(geomatch, tmp_path):
    columns = run(CellAverage(), 8)
    np.savez(
        tmp_path / "r.npz",
        left=columns["left"],
        right=columns["right"],
        mass=columns["left"],
        **{"n, per bin": columns["value"]},
    )
    done = geomatch("golovin", "r.npz", "--time", 1, "--y", "n, per bin")
    assert (done.returncode, "not judged" in done.stdout) == (0, False)


def test_a_baseline_of_derived_volumes_is_not_held_against_the_solvers_own(geomatch, tmp_path):
    files = saved(tmp_path, [with_volumes()(run(CellAverage(), 8))])
    command = "golovin", *files, "--time", 1, "--baseline", "base.json", "--y"
    assert geomatch(*command, "value", "--update-baseline").returncode == 0
    assert "not one result with two moments" in geomatch(*command, "value,volume").stderr


@pytest.mark.parametrize("share", [0.004, 0.0002])
@pytest.mark.parametrize("per_octave", [(8,), (2, 4, 8)])
def test_volume_in_the_top_bin_never_passes(share, per_octave):
    found = outcome_of(list(map(stranded(share), study(CellAverage(), per_octave))))
    assert re.match("inconclusive: .* of the volume is stranded in the top bin", found)


@pytest.mark.parametrize(
    ("diagonal", "words"), [(2, "counted twice"), (0.5, "halved twice"), (0, "left out")]
)
def test_a_miscounted_diagonal_is_named(geomatch, tmp_path, diagonal, words):
    command = "golovin", *saved(tmp_path, study(CellAverage(diagonal=diagonal))), "--time", 1
    assert (
        f"Likely cause: the pairs within one bin are {words}"
        in geomatch(*command, "--order", 2).stdout
    )
    done = geomatch(*command)
    assert (done.returncode, f"Note: the pairs within one bin are {words}" in done.stdout) == (
        0,
        True,
    )


def test_other_first_order_errors_are_not_put_down_to_the_diagonal():
    for found in (
        outcome_of(study(FiniteVolume()), values="dV", order=2),
        outcome_of(study(FixedPivot(), steps=(10, 20, 40)), order=2),
    ):
        assert found.startswith("failed: the observed order")
        assert "Likely cause" not in found


@pytest.mark.parametrize(
    ("save", "values", "cause"),
    [
        (
            times(8000),
            "dV",
            "the values are about 8000 times the exact solution, as totals over a simulation box",
        ),
        (times(1 / 250), "dV", "the values are about 0.004 times the exact solution"),
        (times(9), "dV", "the values are 9 times the exact solution. "),
        (
            per_logarithm(3),
            "dV/dlnx",
            "the values are 3 times the exact solution, as a density per ln(radius)",
        ),
        (times(3), "dV", "the values are 3 times the exact solution. "),
    ],
)
def test_a_factor_gets_its_own_words_and_no_convention_that_is_merely_close(save, values, cause):
    assert f"Likely cause: {cause}" in outcome_of([save(run(FiniteVolume(), 3))], values=values)


def test_a_rate_that_fits_loosely_is_not_called_a_slip():
    runs = SuperDroplets(particles=512, weighs_by_the_smaller=True)(
        1.8, 16, np.random.default_rng(0)
    )
    found = outcome_of([runs], time=1.8)
    assert (found.startswith("failed"), "as if" in found) == (True, False)


@pytest.mark.parametrize(
    ("scheme", "time", "per_octave", "steps"),
    [
        (SemiImplicit(), 1.0, (3, 4), (39, 51)),
        (SemiImplicit(), 0.5, (2, 8), (17, 17)),
        (SemiImplicit(), 1.0, (1, 2, 4), (30, 30, 30)),
        (CellAverage(), 3.0, (2, 4, 8), (76, 151, 301)),
        (Sequential(), 3.0, (4, 8), (100, 100)),
    ],
)
@pytest.mark.parametrize("states_dt", [False, True])
def test_errors_that_cancel_or_look_like_a_mistake_are_not_blamed(
    scheme, time, per_octave, steps, states_dt
):
    case = Case("", scheme, time=time, per_octave=per_octave, steps=steps, states_dt=states_dt)
    judgement = case.judged(case.results(None))
    assert judgement.status != "failed"
    assert not wrong_causes(case, [judgement])


def test_a_loss_of_volume_that_two_coarse_grids_cannot_prove_does_not_pass():
    lossy = map(with_volumes(), study(CellAverage(), (2, 4)))
    own_volumes = [
        result | {"volume": result["volume"] * 0.995 / result["volume"].sum()} for result in lossy
    ]
    assert re.match(r"\w+: .* 0\.5% too little volume", outcome_of(own_volumes, y="value,volume"))


def test_a_kernel_of_another_shape_is_not_called_a_rate():
    found = outcome_of(study(CellAverage(constant=0.6)))
    assert (found == "passed", "Likely cause" in found) == (False, False)


@pytest.mark.parametrize("digits", [3, 4])
def test_few_digits_make_a_correct_study_neither_one_run_nor_noise_nor_a_failure(digits):
    rounded = np.vectorize(lambda number: float(f"{number:.{digits - 1}e}"))
    runs = [
        {name: rounded(column) for name, column in result.items()}
        for result in study(CellAverage())
    ]
    assert not re.search("^failed|coarser view|one run|noise", outcome_of(runs, order=2))


def test_one_run_interpolated_onto_other_bins_gains_no_volume():
    source = per_logarithm(1)(run(FixedPivot(), 2))
    logs = np.log(source["left"] * source["right"]) / 2
    places = [np.linspace(logs[0], logs[-1], count) for count in (50, 100, 200)]
    views = [
        (np.exp(logarithms), np.interp(logarithms, logs, source["value"])) for logarithms in places
    ]
    assert outcome_of(views, values="dN/dlnx").startswith("inconclusive")


def test_volume_that_a_closed_top_keeps_is_not_called_gained():
    runs = [CellAverage(top=8, kernel_ends_at=4)(0.05, per_octave) for per_octave in (2, 4, 8)]
    found = outcome_of(runs, time=0.05)
    assert (found == "passed", "gained" in found) == (False, False)


def test_a_small_box_late_in_the_run_is_no_failure():
    for seed in range(6):
        runs = DirectSimulation(particles=3000)(3, 16, np.random.default_rng(seed))
        assert not outcome_of([runs], time=3).startswith("failed")


def test_a_study_does_not_pass_while_its_finest_result_fails_for_lost_volume():
    runs = [FixedPivot(upper_share=0.96)(2.5, per_octave) for per_octave in (3, 5, 9)]
    assert outcome_of(runs[-1:], time=2.5).startswith("failed")
    assert re.match("inconclusive: .* of the volume is missing", outcome_of(runs, time=2.5))


def test_lost_volume_does_not_pass_a_study_of_the_time_step_within_the_tolerance():
    runs = study(CellAverage(method="heun"), (12, 12, 12), (10, 20, 40), states_dt=True)
    assert outcome_of(runs) == "passed"
    assert re.match(
        r"inconclusive: .* 0\.6% too little volume", outcome_of(list(map(times(0.994), runs)))
    )


@pytest.mark.parametrize("scheme", [FixedPivot(), FixedPivot(diagonal=2), FiniteVolume()])
def test_a_convention_that_is_only_a_factor_is_named_despite_the_schemes_own_error(scheme):
    found = outcome_of([per_logarithm(1)(run(scheme, 4))], values=f"{scheme.values}/dlog10x")
    assert f"the result fits the exact solution with --values {scheme.values}/dlnx" in found


def test_edges_with_few_digits_do_not_loosen_a_baseline(geomatch, tmp_path):
    def judged(b, *more):
        rows = np.column_stack(list(run(CellAverage(b=b), 8).values()))
        np.savetxt(tmp_path / "r.csv", rows, ["%.3e", "%.3e", "%.10e"], header="left right n")
        return geomatch("golovin", "r.csv", "--time", 1, "--baseline", "base.json", *more)

    assert judged(1, "--update-baseline").returncode == judged(1).returncode == 0
    assert "has grown from the baseline's" in judged(1.003).stdout
