"""However a solver's result is saved, its numbers are read exactly or an error says why not."""

import pickle
from dataclasses import replace

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file, savemat
from scipy.sparse import eye

from verify.errors import InputError
from verify.guard.edges import cells_around
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import make_sample
from verify.guard.files import read_table
from verify.guard.files.request import GAPS

X = np.arange(12) / 4
F = (40 - np.arange(12)) / 1000


@pytest.fixture
def path(tmp_path):
    return tmp_path / "result"


def read(path, k=None):
    sample = make_sample(read_table(path), Problem(1, 0.5, k), cell_averages=False)
    return sample.x.tolist(), sample.values.tolist()


def rows(pattern, change=lambda text: text):
    return "".join(
        change(pattern.format(x=x, f=f, i=i + 1)) + "\n"
        for i, (x, f) in enumerate(zip(X, F, strict=True))
    )


def commas(text):
    return text.replace(".", ",")


CLEAN = rows("{x},{f}")
TEXTS = {
    "no header": CLEAN,
    "tabs": "X\tF\n" + rows("{x}\t{f}"),
    "aligned": "  x     f(x, tau)\n" + rows("  {x:8.3f}   {f:10.5f}  "),
    "aligned with tabs": rows("{x}\t\t{f}"),
    "title and comments": "My run, c = 1; tau = 0.5\n\n% note\nx,f\n" + rows("{x}, {f}\n# note"),
    "title with a number": "Run 3\n12\n" + rows("{x} {f}"),
    "header in a comment": "# run 7\n# f x\n" + rows("{f} {x}"),
    "unknown names": "where,what\n" + CLEAN,
    "units": "Density [1/m],Gap (m)\n" + rows("{f},{x}"),
    "R csv": '"","x","f"\n' + rows('"{i}",{x},{f}'),
    "R table": '"x" "f"\n' + rows('"{i}" {x} {f}'),
    "R csv2": '"";"x";"f"\n' + rows('"{i}";{x};{f}', commas),
    "R without names": '"","V1","V2"\n' + rows('"{i}",{x},{f}'),
    "pandas without names": ",0,1\n" + rows("{i},{x},{f}"),
    "decimal commas and spaces": rows("{x} {f}", commas),
    "quoted decimal commas": rows('"{x}";"{f}"', lambda text: commas(text).replace(";", ",")),
    "Excel": "sep=;\nx;f;;\n" + rows("{x};{f};;", commas) + ";;;\n",
    "Fortran": rows("{x:.5E} {f:.5E}", lambda text: text.replace("E", "D")),
    "Mathematica": rows("{x}\t{f:e}", lambda text: text.replace("e-0", "*^-")),
    "any order, with a repeat": "".join(CLEAN.splitlines(True)[::-1]) + "0,0.04",
    "more columns": "run,x,error,f,note\n" + rows("a,{x},9,{f},"),
    "several times": "T,x,g\n" + rows("0.25,{x},1") + "T,x,g\n" + rows("0.5000000001,{x},{f}"),
    "Fortran's count and time": "   12   0.5000\n" + rows(" {x:.5E} {f:.5E}"),
    "a count, the time and c": "12 0.5 1.0\n" + rows("{x} {f}"),
    "pandas frame": "0,1\n" + CLEAN,
    "pandas series": ",0\n" + CLEAN,
    "a column for each time": "x,t=0,t = 0.5,t=1\n" + rows("{x},1,{f},2"),
    "times as arguments": "# x f(τ=0.25) f(τ=0.5)\n" + rows("{x} 1 {f}"),
    "times as numbers": "x;0,25;0,5\n" + rows("{x};1;{f}", commas),
    "pandas' times": ",0.25,0.5\n" + rows("{x},1,{f}"),
    "beside its error and the reference": "x,f,error,f_exact\n" + rows("{x},{f},{f},{f}"),
    "Octave": "# Created by Octave\n# name: note\n# type: string\n# elements: 1\n# length: 3\n1 2\n"
    "\n# name: run\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n"
    "# name: f\n# type: matrix\n# rows: 12\n# columns: 1\n" + rows(" {f}") + "\n"
    "# name: x\n# type: double_range\n# base, limit, increment\n0 2.75 0.25\n",
    "two long rows": " ".join(map(str, X)) + "\n" + " ".join(map(str, F)),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text(path, name):
    path.write_text(TEXTS[name])
    assert read(path) == (X.tolist(), F.tolist())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings(path, encoding, line_end):
    path.write_bytes(("Résultat\nx,f\n" + CLEAN).replace("\n", line_end).encode(encoding))
    assert read(path) == (X.tolist(), F.tolist())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows with two numbers"),
        ("x,f\n", "no rows with two numbers"),
        ("x,f\n,0.5\n" + CLEAN, "line 2: expected 2 numbers"),
        ("x,f\nn/a,0.5\n" + CLEAN, "line 2: expected 2 numbers"),
        ("#REF!,0.5\n" + CLEAN, "line 1: expected 2 numbers"),
        (CLEAN + "9,*****\n", r"line 13: '\*+' is not a number"),
        (CLEAN + "9", "line 13: expected 2 fields"),
        (CLEAN + "1,1,1", "line 13: expected 2 fields"),
        ("x f e\n" + rows("{x} {f} 0") + "9  0", "line 14: expected 3 fields"),
        (CLEAN + "0.25,7", r"line 13: x = 0.25 already has another value \(.*line 2\)"),
        (CLEAN + "-1,7", "line 13: the size x must be in"),
        (
            rows("{x};{f}", commas) + "1.000;0,1",
            "line 13: the numbers have both commas and points .the first on line 1",
        ),
        (rows("0.5,{x},{f}"), "3 unnamed columns"),
        ("x,f,g\n" + rows("{x},{f},1"), "both 'f' and 'g'"),
        ("x,computed,f (exact)\n" + rows("{x},1,{f}"), "both 'computed' and .* choose with --y"),
        ("x,f,mine\n" + rows("{x},{f},1"), "both 'f' and 'mine'"),
        ("x,rk4,f\n" + rows("{x},{f}1,{f}"), "both 'rk4' and 'f'"),
        ("x,f(t=0.5),ref(t=0.5)\n" + rows("{x},{f},{f}"), "could be the result"),
        ("x,t=0,t=1\n" + rows("{x},1,{f}"), "no rows at tau = 0.5, only at 0, 1"),
        ("# name: f\n# type: matrix\n1 2\n3\n", "variable 'f' is damaged"),
        ("tau,x,f\n" + rows("1,{x},{f}"), "no rows at tau = 0.5, only at 1"),
        ("left,right,f\n" + rows("{x},9,{f}"), "line 3: a bin must have a width, and overlap"),
    ],
)
def test_ambiguous_text(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        read(path)


def hdf5(file, header=b"", **variables):
    """Write an HDF5 file with a huge unused dataset, after a header as in MATLAB 7.3 if given."""
    with h5py.File(file, "w", userblock_size=512 if header else 0) as saved:
        saved.update(variables)
        saved.create_dataset("unwritten", shape=(10**5, 10**5), dtype="f8", chunks=(9, 9))
    file.seek(0)
    file.write(header)


def netcdf(file):
    """Write a packed square matrix as NetCDF 3, so that only names tell its time axis from x."""
    with netcdf_file(file, "w") as saved:
        for name, values in {"x": X, "time": np.arange(12) / 20}.items():
            saved.createDimension(name, 12)
            saved.createVariable(name, "d", (name,))[:] = values
        packed = saved.createVariable("f", "h", ("x", "time"))
        packed[:], packed.scale_factor = (
            np.outer(np.rint(F * 1000), np.arange(12) == 10),
            np.float64(1e-3),
        )


ARRAYS = {
    "a length beside x": lambda file: np.savez(file, L=3.0, x=X, f=F),
    "unused objects": lambda file: np.savez(file, x=X, f=F, settings={"a": Tripwire()}),
    "MATLAB sparse": lambda file: savemat(file, {"A": eye(10**4, format="csc"), "x": X, "f": F}),
    "MATLAB 7.3": lambda file: hdf5(
        file, b"MATLAB 7.3 MAT-file", x=X[None], f=F[:, None], tau=[[0.5]]
    ),
    "HDF5 groups": lambda file: hdf5(file, **{"grid/x": X, "out/f": [F, F * 2], "out/t": [0.5, 1]}),
    "HDF5 table": lambda file: hdf5(file, table=np.rec.fromarrays([F, X], names="f,x")),
    "NetCDF 3": netcdf,
    "columns": lambda file: np.save(file, np.column_stack([X, F])),
    "rows": lambda file: np.save(file, np.array([X, F])),
    "records": lambda file: np.save(file, np.rec.fromarrays([F, X], names="f,x")),
    "positional": lambda file: np.savez(file, X, F),
    "named": lambda file: np.savez_compressed(file, G=F + 0j, X=X, c=1, tau=0.5, note="run"),
    "times": lambda file: np.savez(file, x=X, t=[0.1, 0.5], f=np.array([F * 2, F]).T),
    "MATLAB": lambda file: savemat(
        file, {"x": X, "f": F[:, None], "tau": 0.5}, do_compression=True
    ),
    "MATLAB matrix": lambda file: savemat(file, {"out": np.column_stack([X, F]), "c": 1}),
    "MATLAB struct": lambda file: savemat(file, {"result": {"x": X, "f": F}}),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_arrays_whole_and_cut_short(path, name):
    with path.open("w+b") as file:
        ARRAYS[name](file)
    assert read(path) == (
        X.tolist(),
        pytest.approx(F.tolist(), rel=3e-16 if name == "NetCDF 3" else 0, abs=0),
    )
    path.write_bytes(path.read_bytes()[:150])
    with pytest.raises(InputError):
        read(path)


class Tripwire:
    """An object that fails the test if it is ever unpickled."""

    def __reduce__(self):
        return pytest.fail, ("this was unpickled",)


@pytest.mark.parametrize(
    ("save", "message"),
    [
        (lambda file: np.save(file, np.array([Tripwire()])), "never unpickled"),
        (lambda file: np.savez(file, x=X, f=np.array([Tripwire()])), "never unpickled"),
        (lambda file: pickle.dump(Tripwire(), file), "is a pickle"),
        (lambda file: np.save(file, F), "cannot tell x and the values"),
        (lambda file: np.savez(file, x=X, f=F[:5]), "shapes do not fit"),
        (lambda file: np.savez(file, x=X, f=F * 1j), "complex"),
        (lambda file: np.savez(file, x=[], f=[]), "no values"),
        (
            lambda file: np.savez_compressed(file, x=np.zeros(32 * 10**6, np.int8), f=F),
            "'x' has more values than the limit of 5,000,000",
        ),
        (lambda file: file.truncate(10**9), "limit of 250 MB"),
        (lambda file: file.write(b"0 0\n" * 6 * 10**6), "limit of 5,000,000"),
        (lambda file: file.write(b"MATLAB 7.3 MAT-file"), "cannot read"),
        (lambda file: file.write(b"CDF\x05"), "header is damaged or cut short"),
        (lambda file: np.savez(file, x=X, f=[F, F]), "nothing says what that other axis is"),
        (lambda file: np.savez(file, x=X, t=X, f=np.outer(F, F)), "form a square"),
        (
            lambda file: savemat(file, {"mine": {"x": X, "f": F}, "ref": {"x": X, "f": F}}),
            "both 'mine.f' and 'ref.f' could be the result",
        ),
    ],
)
def test_refused_files(path, save, message):
    with path.open("w+b") as file:
        save(file)
    with pytest.raises(InputError, match=message):
        read(path)


def chosen(path, **choice):
    table = read_table(path, replace(GAPS, **choice))
    return table.judged(0), {meaning: column.tolist() for meaning, column in table.columns.items()}


def test_choosing_columns(path):
    path.write_text("a,b c,f\n" + rows("{i},{x},{f}"))
    expected = "x from 'b c', values from 'a'", {"x": X.tolist(), "value": list(range(1, 13))}
    assert chosen(path, x=("b c",), y="A") == chosen(path, x=("2",), y="1") == expected
    for choice, message in [
        ({"y": "4"}, "no '4' among .*'b c'"),
        ({"x": ("3",), "y": "f"}, "twice"),
    ]:
        with pytest.raises(InputError, match=message):
            chosen(path, **choice)


def test_a_column_of_edges_has_one_entry_more(path):
    path.write_text("a,b\n" + CLEAN + "3,\n")
    _, columns = chosen(path, x=("a",))
    assert columns == {"left": X.tolist(), "right": (X + 0.25).tolist(), "value": F.tolist()}


def test_the_chosen_struct_supplies_its_own_x(path):
    with path.open("wb") as file:
        savemat(file, {"mine": {"x": X, "f": F}, "ref": {"x": X + 1, "f": F * 2}})
    assert chosen(path, y="mine.f")[1] == {"x": X.tolist(), "value": F.tolist()}


def test_a_large_file_is_read_if_what_is_needed_is_small(path):
    with path.open("w+b") as file:
        hdf5(file, x=X, f=F)
        file.truncate(10**9)
    assert read(path) == (X.tolist(), F.tolist())
    with pytest.raises(InputError, match="'unwritten' has more values than the limit"):
        chosen(path, y="unwritten")


@pytest.mark.parametrize("kind", ["link", "raw", "virtual"])
def test_nothing_outside_an_hdf5_file_is_read(path, tmp_path, kind):
    with h5py.File(other := tmp_path / "other.h5", "w") as saved:
        saved["f"] = F
    with h5py.File(path, "w") as saved:
        saved["x"], saved["loop"] = X, saved
        if kind == "link":
            saved["f"], saved["g"] = h5py.ExternalLink(other, "f"), h5py.SoftLink("/f")
        elif kind == "raw":
            saved.create_dataset("f", (12,), "f8", external=[(other, 0, 96)])
        else:
            layout = h5py.VirtualLayout((12,), "f8")
            layout[:] = h5py.VirtualSource(other, "f", (12,))
            saved.create_virtual_dataset("f", layout)
    with pytest.raises(InputError, match="'f' is stored in another file"):
        read(path)


def test_a_grid_by_cell_or_by_length(path):
    for text in [
        "l,f\n0,0\n" + rows("{i},{f}"),
        "".join(f"{(i + 1) / 3:.4f},{f}\n" for i, f in enumerate(F)),
    ]:
        path.write_text(text)
        assert read(path, k=3) == ([ell / 3 for ell in range(1, 13)], F.tolist())


@pytest.mark.parametrize(
    "edges",
    [
        np.linspace(0, 9, 40),
        np.linspace(0.3, 9, 40),
        np.geomspace(1e-3, 50, 200),
        np.linspace(0, 3, 90) ** 2,
        np.array([0, 1, 1.5, 4, 4.1, 7, 8]),
    ],
)
def test_edges_from_centres(edges):
    left, right = cells_around((edges[1:] + edges[:-1]) / 2)
    assert np.append(left, right[-1]) == pytest.approx(edges, rel=1e-6, abs=1e-9)
