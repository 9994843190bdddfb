"""A solver's result is judged alike in every layout of a file, and an unclear one is refused."""

import json
import re

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file

from geomatch import gap_density
from tests.test_verify.test_coagulation_results import outcome

EDGES = np.geomspace(1e-3, 200, 71)
CENTRES = np.sqrt(EDGES[1:] * EDGES[:-1])
TIMES = [0, 2, 4.5]
CONSTANT = ("--kernel", "constant", "--time", 2)
SIZES = np.arange(1, 41)


def numbers(time, edges=EDGES):
    """Return the exact number of particles in each bin, for the constant coagulation kernel.

    With that kernel, a size distribution that starts exponential stays exponential.
    """
    left = 2 / (2 + time)
    return -left * np.diff(np.exp(-left * edges))


def particles(seed, count=3000):
    return np.random.default_rng(seed).exponential(2, count)


def table(header, rows):
    return ([header.split()] if header else []) + [[str(field) for field in row] for row in rows]


LAYOUTS = {
    "left edges": ((), table("bin_left_edge n", zip(EDGES, numbers(2), strict=False))),
    "right edges": ((), table("n upper", zip(numbers(2), EDGES[1:], strict=True))),
    "stated edges": (("--x-at", "left"), table("v n", zip(EDGES, numbers(2), strict=False))),
    "a row for each time": (
        (),
        table("", [["time", *CENTRES], *([t, *numbers(t)] for t in TIMES)]),
    ),
    "labelled sizes": (
        (),
        table("", [["t", *(f"v={x}" for x in CENTRES)], *([t, *numbers(t)] for t in TIMES)]),
    ),
    "monomers": (
        ("--start", "monodisperse"),
        table(
            "", [["t", *(f"n{k}" for k in SIZES)], [0, *1 * (SIZES == 1)], [2, *0.5 ** (SIZES + 1)]]
        ),
    ),
    "another name for the time": (
        ("--time-from", "tout"),
        table(
            "tout v n", [[t, *row] for t in TIMES for row in zip(CENTRES, numbers(t), strict=True)]
        ),
    ),
    "totals and units beside the sizes": (
        (),
        table(
            "",
            [
                [*CENTRES[::-1], "total", "time"],
                ["m-3"] * 71 + ["s"],
                *([*numbers(t)[::-1], 1, t] for t in TIMES),
            ],
        ),
    ),
    "one column of values": (("--sizes", "edges.txt"), table("n", numbers(2)[:, None])),
    "one row of values": (("--sizes", "edges.txt"), table("", [numbers(2)])),
    "one row with its time": (("--sizes", "edges.txt"), table("", [[2, *numbers(2)]])),
    "bare rows": (("--sizes", "centres.txt"), table("", [[t, *numbers(t)] for t in TIMES])),
    "named rows": (
        ("--sizes", "edges.txt"),
        table("", [["time", *(f"bin{k}" for k in range(70))], *([t, *numbers(t)] for t in TIMES)]),
    ),
    "long values": (
        ("--sizes", "edges.txt"),
        table("t n", [[t, n] for t in TIMES for n in numbers(t)]),
    ),
    "moments": (
        ("--values", "moments"),
        table("time M0 M1 M2", [[t, 2 / (2 + t), 1, 2 + t] for t in np.arange(9) / 4]),
    ),
    "weights and seeds": (
        ("--values", "particles"),
        table(
            "seed v num_conc",
            [[f"s{seed}", x, 0.5 / 900] for seed in range(16) for x in particles(seed, 900)],
        ),
    ),
}


def as_text(rows, separator=",", line_end="\n"):
    return "".join(separator.join(row) + line_end for row in rows)


SAVED = {
    "semicolons and decimal commas": lambda rows: as_text(rows, ";").replace(".", ",").encode(),
    "tabs in UTF-16": lambda rows: as_text(rows, "\t", "\r\n").encode("utf-16"),
    "spaces": lambda rows: as_text(rows, "   ").encode(),
    "capitals": lambda rows: as_text(rows).upper().encode("utf-8-sig"),
    "empty rows": lambda rows: ("\n" + as_text(rows, line_end="\n\n,,\n")).encode(),
    "a title": lambda rows: ("Résultats du modèle, run 3\n\n" + as_text(rows)).encode("cp1252"),
    "a title above spaces": lambda rows: ("Run 3\n" + as_text(rows, " ")).encode(),
    "quotes": lambda rows: as_text([[f'"{field}"' for field in row] for row in rows]).encode(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_judged_alike_however_it_is_saved(geomatch, tmp_path, layout):
    options, rows = LAYOUTS[layout]

    def errors(save):
        (tmp_path / "result").write_bytes(save(rows))
        (tmp_path / "edges.txt").write_bytes(save(table("", EDGES[:, None])))
        (tmp_path / "centres.txt").write_bytes(save(table("", [CENTRES])))
        done = geomatch("coagulation", "result", *CONSTANT, *options, "--json", "report.json")
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads((tmp_path / "report.json").read_text())["errors"]

    clean = errors(lambda rows: as_text(rows).encode())
    assert {name: errors(save) for name, save in SAVED.items()} == dict.fromkeys(SAVED, clean)


def test_unnamed_edges_are_asked_about_and_not_blamed():
    for side, x in ("left", EDGES[:-1]), ("right", EDGES[1:]):
        asked = outcome((x, numbers(2)), kernel="constant", time=2)
        assert re.match(f"inconclusive: .* give --x-at {side};", asked)
        assert outcome((x, numbers(2)), kernel="constant", time=2, x_at=side) == "passed"
        assert outcome((x, numbers(2)), kernel="constant", time=2, x_at="center") != "passed"
    with pytest.raises(ValueError, match="gives both edges"):
        outcome((EDGES, numbers(2)), time=2, x_at="left")


def test_columns_beside_particles_are_asked_about():
    options = {"kernel": "constant", "time": 2, "values": "particles"}
    weighted = {"v": particles(0), "zeta": np.full(3000, 0.5 / 3000)}
    with pytest.raises(ValueError, match=r"'zeta' was not read.* --y NAME"):
        outcome(weighted, **options)
    assert "weights from 'zeta'" in outcome(weighted, **options, y="zeta")
    assert re.match("(?s)failed.*not read: 'zeta'", outcome(weighted, **options, weight=1))
    pooled = {"v": particles(0), "w": np.full(3000, 2 / 3000), "sim": np.arange(3000) % 4}
    with pytest.raises(ValueError, match=r"'sim' was not read.* name it replica"):
        outcome(pooled, **options)


def test_several_files_as_replicas():
    runs = [particles(seed) for seed in range(16)]
    options = {"kernel": "constant", "time": 2, "replicas": True}
    bins = [(EDGES, np.histogram(run, EDGES)[0] / 6000) for run in runs]
    assert outcome(*bins, **options) == "passed"
    assert outcome(*runs, **options, values="particles", weight=1 / 6000) == "passed"
    assert outcome(*bins, **options, b=1.5).startswith("failed")
    for results, more, message in [
        (bins, {"replicas": False}, "give --replicas"),
        (bins[:1], {}, "holds one run"),
        ([bins[0], (EDGES * 2, bins[1][1])], {}, "other bins"),
        (bins, {"order": 2}, "not for --replicas"),
    ]:
        with pytest.raises(ValueError, match=message):
            outcome(*results, **options | more)


def test_sizes_for_each_result_and_their_refusals():
    grids = [EDGES[::2], EDGES]
    results, options = [numbers(2, grid) for grid in grids], {"kernel": "constant", "time": 2}
    assert outcome(*results, sizes=grids, **options) == "passed"
    rows = np.array([[time, *numbers(time)] for time in TIMES])
    assert outcome({"out": rows}, sizes=CENTRES, **options) == "passed"
    assert outcome({"n": rows[:, 1:], "t": TIMES}, sizes=list(EDGES), **options) == "passed"
    with pytest.raises(ValueError, match="has 35 values for one time, but sizes 1 has 71"):
        outcome(*results, sizes=EDGES, **options)
    with pytest.raises(ValueError, match="once for each result: got 2 for 1"):
        outcome(results[0], sizes=grids, **options)


def test_rows_of_values_with_no_times_are_refused(geomatch, tmp_path):
    np.savetxt(tmp_path / "n.txt", [numbers(time) for time in TIMES])
    np.savetxt(tmp_path / "v.txt", CENTRES)
    done = geomatch("coagulation", "n.txt", "--sizes", "v.txt", *CONSTANT)
    assert (done.returncode, "nothing says what a row is" in done.stderr) == (2, True)


def netcdf(path, **variables):
    """Write a NetCDF 3 file. Give each variable as its dimensions, values and any attributes."""
    with netcdf_file(path, "w") as saved:
        for name, (dimensions, values, *attributes) in variables.items():
            for dimension, length in zip(dimensions.split(), np.shape(values), strict=True):
                if dimension not in saved.dimensions:
                    saved.createDimension(dimension, length)
            variable = saved.createVariable(name, "d", dimensions.split())
            variable[...] = values
            for key, value in dict(*attributes).items():
                setattr(variable, key, value)
    return path


def test_bounds_are_edges(tmp_path):
    pairs = np.column_stack([EDGES[:-1], EDGES[1:]])
    for order in slice(None), slice(None, None, -1):
        path = netcdf(
            tmp_path / "bounds.nc",
            volume=("bin", EDGES[:-1][order] * 1.01, {"bounds": "volume_bnds"}),
            volume_bnds=("bin side", pairs[order, order]),
            number=("bin", numbers(2)[order]),
        )
        for x in None, "volume_bnds":
            assert outcome(path, kernel="constant", time=2, x=x, tol=1e-9) == "passed"


def test_times_in_minutes(geomatch, tmp_path):
    def run(times, *more):
        netcdf(
            tmp_path / "minutes.nc",
            time=("time", times, {"units": "minutes since 2001-01-01"}),
            v=("edge", EDGES),
            n=("time bin", [numbers(60 * minutes) for minutes in times]),
        )
        return geomatch("coagulation", "minutes.nc", "--kernel", "constant", *more)

    done = run([0, 0.05], "--time", 3)
    assert (done.returncode, "taken in seconds" in done.stdout) == (0, True)
    assert run([0, 0.05], "--time", 0.05, "--b", 60).returncode == 0
    assert "only at 0, 0.05 minutes" in run([0, 0.05], "--time", 7).stderr
    assert "Give --time 3 if b is per second" in run([0.05]).stderr
    assert "b is taken to be per that unit" in run([0.05], "--b", 60).stdout


def test_times_since_a_date_before_the_run(tmp_path):
    path = netcdf(
        tmp_path / "noon.nc",
        time=("time", 12 + np.array(TIMES) / 3600, {"units": "hours since 2001-01-01"}),
        v=("edge", EDGES),
        n=("time bin", [*map(numbers, TIMES)]),
    )
    assert outcome(path, kernel="constant", time=2) == "passed"
    assert "count --time from there" in outcome(path, kernel="constant", time=43202)


def test_missing_values_are_refused_only_at_the_time_that_is_judged(tmp_path):
    values = np.array([numbers(time) for time in TIMES])
    values[2, -5:] = -999
    path = netcdf(
        tmp_path / "gaps.nc",
        time=("time", TIMES),
        v=("edge", EDGES),
        n=("time bin", values, {"_FillValue": -999.0}),
    )
    assert outcome(path, kernel="constant", time=2) == "passed"
    with pytest.raises(ValueError, match="5 of 70 values of 'n' are missing"):
        outcome(path, kernel="constant", time=4.5)


def test_missing_values_in_a_lone_matrix_are_refused(tmp_path):
    matrix = np.column_stack([CENTRES, numbers(2)])
    matrix[5, 1] = -999
    path = netcdf(tmp_path / "matrix.nc", out=("row column", matrix, {"_FillValue": -999.0}))
    with pytest.raises(ValueError, match="1 of 70 values of column 2 are missing"):
        outcome(path, kernel="constant", time=2)


def test_only_padding_is_left_out_of_a_list_of_particles(tmp_path):
    sizes = np.array([particles(seed) for seed in range(16)])
    sizes[::2, -3:] = -1
    options = {"kernel": "constant", "time": 2, "values": "particles", "weight": 1 / 6000}
    attributes = {"_FillValue": -1.0, "valid_max": 1e4}
    path = netcdf(tmp_path / "padded.nc", v=("replica slot", sizes, attributes))
    assert outcome(path, **options) == "passed"
    sizes[1, -1] = 1e6
    with pytest.raises(ValueError, match="outside the file's valid range"):
        outcome(netcdf(path, v=("replica slot", sizes, attributes)), **options)


def test_rounding_below_a_valid_minimum_of_0_is_kept(tmp_path):
    def with_last(value):
        values = np.append(numbers(2)[:-1], value)
        path = netcdf(tmp_path / "n.nc", v=("edge", EDGES), n=("bin", values, {"valid_min": 0.0}))
        return outcome(path, kernel="constant", time=2)

    assert with_last(-1e-20) == "passed"
    with pytest.raises(ValueError, match="1 of 70 values"):
        with_last(-1e-6)


@pytest.mark.parametrize("groups", [4, 30_000])
def test_groups_that_make_up_one_run_are_no_replicas(groups):
    one = {"v": particles(0, 30_000), "seed": np.arange(30_000) % groups}
    options = {"kernel": "constant", "time": 2, "tol": 0.05}
    assert outcome(one, **options, values="particles", weight=1 / 60_000) == "passed"
    assert outcome({"v": CENTRES, "n": numbers(2), "run": np.arange(70) % 4}, **options) == "passed"


def test_an_axis_is_named_by_its_dimension_or_asked_about(tmp_path):
    runs = np.array([np.histogram(particles(seed), EDGES)[0] / 6000 for seed in range(16)])
    options = {"kernel": "constant", "time": 2}
    named = netcdf(tmp_path / "a.nc", v=("edge", EDGES), n=("realization bin", runs))
    assert outcome(named, **options) == "passed"
    boxes = netcdf(
        tmp_path / "b.nc",
        X=("X", np.arange(4)),
        n_bin_left_edges=("bin", EDGES[:-1]),
        n=("X Z bin", runs.reshape(4, 4, -1)),
    )
    with pytest.raises(ValueError, match="give --replicas"):
        outcome(boxes, **options)
    assert outcome(boxes, **options, replicas=True) == "passed"
    timed = netcdf(
        tmp_path / "c.nc", tout=("k", TIMES), v=("edge", EDGES), n=("k bin", [*map(numbers, TIMES)])
    )
    with pytest.raises(ValueError, match="give --time-from tout"):
        outcome(timed, **options)
    assert outcome(timed, **options, time_from="tout") == "passed"


def test_a_variable_that_cannot_be_read_matters_only_if_it_is_chosen(tmp_path):
    with h5py.File(path := tmp_path / "result.h5", "w") as saved:
        saved.update(a=CENTRES * 1j, v=CENTRES, n=numbers(2))
    assert outcome(path, kernel="constant", time=2) == "passed"
    with pytest.raises(ValueError, match="complex"):
        outcome(path, kernel="constant", time=2, y="a")


def test_guard_reads_the_same_layouts(geomatch, tmp_path):
    edges = np.linspace(0, 40, 201)
    fine = np.linspace(0, 40, 200 * 50 + 1)
    averages = gap_density((fine[1:] + fine[:-1]) / 2, 0.5, 1).reshape(200, 50).mean(axis=1)
    points, centres = gap_density(edges, 0.5, 1), edges[1:] - 0.1
    np.savetxt(tmp_path / "left", np.column_stack([edges[:-1], averages]), header="bin_left_edge f")
    np.savetxt(tmp_path / "right", np.column_stack([edges[1:], averages]))
    np.savetxt(tmp_path / "values", points)
    np.savetxt(tmp_path / "x", edges)
    rows = [["s", *edges], [0, *np.exp(-edges)], [0.5, *points]]
    (tmp_path / "rows").write_text(as_text(table("", rows)))
    for name, values in ("means.nc", averages), ("points.nc", gap_density(centres, 0.5, 1)):
        pairs = "x side", np.column_stack([edges[:-1], edges[1:]])
        netcdf(tmp_path / name, x=("x", centres, {"bounds": "xb"}), xb=pairs, f=("x", values))
    for arguments in [
        "left",
        "right --x-at right",
        "values --sizes x",
        "rows --time-from s",
        "means.nc",
        "points.nc",
    ]:
        done = geomatch("guard", *arguments.split(), "--c", 1, "--tau", 0.5, "--tol", 1e-5)
        assert done.returncode == 0, (arguments, done.stdout, done.stderr)
    assert "give --x-at right" in geomatch("guard", "right", "--c", 1, "--tau", 0.5).stdout
