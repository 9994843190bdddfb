"""A result file past a limit is refused before it is parsed, and one at the limit is read."""

from dataclasses import replace

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from verify.errors import InputError
from verify.guard import files
from verify.guard.files import Table, limits, matlab, numpy_files, octave, read_table, text_size
from verify.guard.files.request import GAPS

LIMIT = 6000
PAST_THE_LIMIT = "more values than the limit of 6,000; save only the time that is to be judged"


@pytest.fixture
def path(tmp_path, monkeypatch):
    """The path for a result file, which may hold only LIMIT values."""
    monkeypatch.setattr(limits, "MOST_VALUES", LIMIT)
    monkeypatch.setattr(text_size, "_BLOCK", 9973)  # so that some blocks end inside a line
    return tmp_path / "result"


def rows(count, width, separator=",", start=""):
    """Return rows that differ in their first number, each with ``width`` more numbers."""
    return "".join(f"{start}{row}.5{f'{separator}0.25' * width}\n" for row in range(count))


def header(first, pattern, width, separator=","):
    return separator.join([first, *(pattern.format(at + 1) for at in range(width))]) + "\n"


# Each function returns a text with LIMIT values, and with ``more`` rows or columns beyond those.
TEXTS = {
    "long": lambda more: "x,f\n" + rows(LIMIT + more, 1),
    "no header": lambda more: rows(LIMIT + more, 1, " ", start=" " * 20),
    "titles and comments": lambda more: (
        "Run 3\n# 1 2\nx,f\n" + rows(LIMIT + more, 1, start="\n% 7\n")
    ),
    "a count of rows": lambda more: f"{LIMIT + more} 0.5\n" + rows(LIMIT + more, 1, " "),
    "a repeated header": lambda more: (
        ("x,f,e2\n" + rows(LIMIT // 3, 2)) * 3 + rows(more, 2).rstrip()
    ),
    "a column for each time": lambda more: header("x", "t={}", 10) + rows(LIMIT // 10 + more, 10),
    "a row for each time": lambda more: header("time", "{}", 50) + rows(LIMIT // 50 + more, 50),
    "very many sizes": lambda more: header("time", "{}", 3000 + more) + rows(2, 3000 + more),
    "very many sizes between spaces": lambda more: (
        header("time", "r={}", 1500 + more, "  ") + rows(4, 1500 + more, "  ")
    ),
    "two long rows": lambda more: rows(2, LIMIT - 1 + more, " "),
}


@pytest.mark.parametrize("layout", TEXTS)
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n")]
)
def test_text_is_counted_before_it_is_parsed(path, monkeypatch, layout, encoding, line_end):
    path.write_text(TEXTS[layout](0), encoding, newline=line_end)
    assert read_table(path).length == LIMIT
    path.write_text(TEXTS[layout](1), encoding, newline=line_end)
    monkeypatch.delattr(files, "read_text")
    with pytest.raises(InputError, match=PAST_THE_LIMIT):
        read_table(path)


def test_one_row_beside_a_file_of_sizes_is_counted(path, monkeypatch):
    sizes = Table("sizes", {"x": np.arange(LIMIT, dtype=float)}, {"x": "x"})
    path.write_text(rows(1, LIMIT))  # the first number is the time
    assert read_table(path, replace(GAPS, sizes=sizes)).length == LIMIT
    path.write_text(rows(1, LIMIT + 1))
    monkeypatch.delattr(files, "read_text")
    with pytest.raises(InputError, match=PAST_THE_LIMIT):
        read_table(path, replace(GAPS, sizes=sizes))


@pytest.mark.parametrize("width", [100, 2000])
@pytest.mark.parametrize("choice", [{"time": 60.0}, {"time": 700.0, "y": "t=60"}, {"y": "61"}])
def test_columns_that_are_not_read_do_not_count(path, width, choice):
    path.write_text(header("x", "t={}", width) + rows(100, width))
    assert read_table(path, replace(GAPS, **choice)).length == 100


def test_rows_without_a_digit_are_counted_while_they_are_parsed(path):
    path.write_text(rows(30, 1) + "nan,nan\n" * LIMIT)
    with pytest.raises(InputError, match=PAST_THE_LIMIT):
        read_table(path)


@pytest.mark.parametrize(
    ("limit", "message"), [("MOST_LINES", "more lines than the limit"), ("MOST_BYTES", "MB for a")]
)
def test_too_many_lines_or_bytes_are_not_parsed(path, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, LIMIT)
    monkeypatch.delattr(files, "read_text")
    path.write_text(rows(30, 1) + "\n" * LIMIT)
    with pytest.raises(InputError, match=f"{message}.* or save only"):
        read_table(path)


def save_as_octave_text(file, x, f):
    for name, values in {"x": x, "f": f}.items():
        heading = f"name: {name}\ntype: matrix\nrows: {len(values)}\ncolumns: 1"
        np.savetxt(file, values, header=heading)


ARRAYS = {
    "Octave": (save_as_octave_text, octave, "_rows"),
    ".npy": (
        lambda file, x, f: np.save(file, np.rec.fromarrays([x, f])),
        numpy_files.npy,
        "read_array",
    ),
    ".npz": (lambda file, x, f: np.savez_compressed(file, x=x, f=f), numpy_files.npy, "read_array"),
    "records in .npz": (
        lambda file, x, f: np.savez(file, out=np.rec.fromarrays([x, f], names="x,f")),
        numpy_files.npy,
        "read_array",
    ),
    "MATLAB 4": (lambda file, **named: savemat(file, named, format="4"), matlab, "loadmat"),
    "MATLAB 7": (
        lambda file, **named: savemat(file, named, do_compression=True),
        matlab,
        "loadmat",
    ),
}
"""For each format: how to save it, and the module and the name of the function that parses it."""


@pytest.mark.parametrize("kind", ARRAYS)
def test_an_array_is_refused_by_its_shape(path, monkeypatch, kind):
    save, module, parser = ARRAYS[kind]

    def write(count):
        with path.open("wb") as file:
            save(file, x=np.arange(count) / 4, f=np.ones(count))

    write(LIMIT)
    assert read_table(path).length == LIMIT
    write(LIMIT + 1)
    monkeypatch.setattr(module, parser, lambda *_, **__: pytest.fail("the array was parsed"))
    with pytest.raises(InputError, match=PAST_THE_LIMIT):
        read_table(path)


def test_a_struct_that_is_too_large_to_open_names_the_limit(path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    savemat(path, {"run": {"x": np.ones(99), "f": np.ones(99)}}, appendmat=False)
    for request in GAPS, replace(GAPS, y="run.f"):
        with pytest.raises(InputError, match=r"'run' is stored in one block .* plain variables"):
            read_table(path, request)


@pytest.mark.parametrize("error", [MemoryError(), ModuleNotFoundError("none", name="h5py")])
@pytest.mark.parametrize("kind", ARRAYS)
def test_a_lack_of_memory_or_of_a_module_is_no_damage(path, monkeypatch, kind, error):
    save, module, parser = ARRAYS[kind]
    with path.open("wb") as file:
        save(file, x=np.arange(12) / 4, f=np.ones(12))

    def fail(*_, **__):
        raise error

    monkeypatch.setattr(module, parser, fail)
    with pytest.raises(type(error)):
        read_table(path)


def test_a_lack_of_memory_inside_hdf5_is_no_damage(path, monkeypatch):
    with h5py.File(path, "w") as saved:
        saved.update(x=np.arange(12) / 4, f=np.ones(12))

    def fail(*_):
        raise OSError("Can't synchronously read data (memory allocation failed for chunk)")

    monkeypatch.setattr(h5py.Dataset, "__getitem__", fail)
    with pytest.raises(MemoryError):
        read_table(path)
