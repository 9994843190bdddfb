"""MAT files of versions 4 to 7.3 are read, and an object matters only if it is selected."""

import struct
import zlib

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from tests.test_verify.binary_formats.helpers import F, X, assert_reads_x_and_f, assert_refused


@pytest.mark.parametrize(("order", "code"), [("<", 0), (">", 1000)])
def test_matlab_4_under_any_name(path, order, code):
    with path.open("wb") as file:
        for name, values in {b"x\0": X, b"f\0": F}.items():
            file.write(struct.pack(order + "5i", code, 12, 1, 0, 2) + name)
            file.write(values.astype(order + "f8").tobytes())
    assert_reads_x_and_f(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-16", "utf-32"])
@pytest.mark.parametrize("title", ["", "\n", "MATLAB".ljust(126) + "IM\n"])
def test_text_named_like_a_mat_file(tmp_path, encoding, title):
    text = title + "".join(f"{x} {f}\n" for x, f in zip(X, F, strict=True))
    (path := tmp_path / "result.mat").write_bytes(text.encode(encoding))
    assert_reads_x_and_f(path)


def element(kind, content):
    return struct.pack("<2I", kind, len(content)) + content + bytes(-len(content) % 8)


def matrix(kind, name, content, shape=(1, 1)):
    """Return the bytes of an array in a MAT 5 file. ``kind`` holds its class and its flags."""
    lengths = element(5, struct.pack("<2i", *shape)) if shape else b""
    return element(
        14, element(6, struct.pack("<2I", kind, 0)) + lengths + element(1, name) + content
    )


def doubles(name, values, kind=6, number_type=9):
    return matrix(kind, name, element(number_type, values.tobytes()), (1, len(values)))


def matlab_object(name):
    handle = matrix(13, b"", element(6, bytes(24)), (6, 1))
    return matrix(17, name, element(1, b"MCOS") + element(1, b"table") + handle, shape=None)


def matlab_struct(name, fields):
    names = b"".join(field.ljust(8, b"\0") for field in fields)
    content = struct.pack("<2HI", 5, 4, 8) + element(1, names) + b"".join(fields.values())
    return matrix(2, name, content)


def save_mat(path, arrays, compressed=False):
    if compressed:
        arrays = [struct.pack("<2I", 15, len(data)) + data for data in map(zlib.compress, arrays)]
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + b"".join(arrays))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("name", ["T", "run.T"])
def test_a_matlab_object_matters_only_if_selected(path, compressed, name):
    """A MATLAB table called T must not be taken for the time, nor shift the arrays' positions."""
    arrays = [matlab_object(b"T"), doubles(b"a", X), doubles(b"b", F)]
    if name == "run.T":
        fields = {b"T": matlab_object(b""), b"a": doubles(b"", X), b"b": doubles(b"", F)}
        arrays = [matlab_struct(b"run", fields)]
    state_of_objects = matrix(9, b"", element(2, bytes(8)), (1, 8))
    save_mat(path, [*arrays, state_of_objects], compressed)
    assert_reads_x_and_f(path)
    assert_reads_x_and_f(path, x=("1",), y="2")
    assert_refused(path, f"'{name}' is a MATLAB object", x=("1",), y=name)


@pytest.mark.parametrize("damage", [{"number_type": 19}, {"number_type": 0}, {"kind": 0x806}])
def test_a_damaged_mat_struct_does_not_crash(path, damage):
    fields = {b"a": doubles(b"", F, **damage), b"b": doubles(b"", F)}
    save_mat(path, [matlab_struct(b"run", fields), doubles(b"x", X), doubles(b"f", F)])
    assert_reads_x_and_f(path)
    assert_refused(path, "'run' is a damaged struct", y="run")


@pytest.mark.parametrize("shape", [(1, 2), (2, 2)])
def test_struct_arrays_are_alike_in_matlab_7_and_7_3(path, listed, shape):
    runs = np.zeros(shape, [("x", object), ("f", object)])
    for number, index in enumerate(np.ndindex(shape[::-1])):
        runs.T[index] = X, F * number
    with path.open("wb") as file:
        savemat(file, {"out": {"run": runs}})
    expected = [(name, variable.load().tolist()) for name, variable in listed().items()]
    with h5py.File(path, "w", userblock_size=512) as saved:
        group = saved.create_group("out/run")
        group.attrs["MATLAB_class"] = saved["out"].attrs["MATLAB_class"] = np.bytes_("struct")
        letters = np.empty(2, object)
        letters[:] = [np.array([b"x"]), np.array([b"f"])]
        group.attrs.create("MATLAB_fields", letters, dtype=h5py.vlen_dtype("S1"))
        for field in "xf":
            references = group.create_dataset(field, shape[::-1], h5py.ref_dtype)
            for index in np.ndindex(references.shape):
                target = saved.create_dataset(f"#refs#/{field}{index}", data=runs.T[field][index])
                references[index] = target.ref
    assert [(name, variable.load().tolist()) for name, variable in listed().items()] == expected
    assert_reads_x_and_f(path, x=("out.run(2).x",), y="out.run(2).f")


def test_a_matlab_7_3_object_is_not_read_as_numbers(path):
    with h5py.File(path, "w") as saved:
        saved.update({"run/x": X, "run/f": F, "run/t": np.arange(6, dtype="u4")})
        saved["run"].attrs["MATLAB_class"] = "struct"
        saved["run/t"].attrs.update(MATLAB_class="datetime", MATLAB_object_decode=3)
    assert_reads_x_and_f(path, y="run/f")
    assert_refused(path, "'run/t' is a MATLAB object", y="run/t")
