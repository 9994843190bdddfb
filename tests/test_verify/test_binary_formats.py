"""Binary files are read as their specifications say, and a bad variable spoils only itself."""

import io
import struct
import zipfile
import zlib
from contextlib import ExitStack
from dataclasses import replace

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file, savemat

from verify.errors import InputError
from verify.guard.files import read_table
from verify.guard.files.formats import find_lister
from verify.guard.files.request import GAPS

X = np.arange(12) / 4
F = (40 - np.arange(12)) / 1000
FLOAT_FILL = 9.969209968386869e36


@pytest.fixture
def path(tmp_path):
    return tmp_path / "result"


@pytest.fixture
def listed(path):
    """A function that returns the variables of the file at ``path``, by name."""
    with ExitStack() as opened:

        def variables():
            file = opened.enter_context(path.open("rb"))
            lister = find_lister(file, path)
            file.seek(0)
            return {each.name: each for each in lister(file, opened)}

        yield variables


def assert_reads_x_and_f(path, **choice):
    columns = read_table(path, replace(GAPS, **choice)).columns
    assert (columns["x"].tolist(), columns["value"].tolist()) == (X.tolist(), F.tolist())


def assert_refused(path, message, **choice):
    with pytest.raises(InputError, match=message):
        read_table(path, replace(GAPS, **choice))


def netcdf3(dimensions, variables, attributes=None, version=1, records=0):
    """The bytes of a NetCDF 3 file. A variable is its dimensions, values and attributes.

    SciPy cannot write CDF-5, names in UTF-8, or attributes that are named like its own fields.
    """
    types = ["", "i1", "S1", "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8"]

    def count(number):
        return number.to_bytes(8 if version == 5 else 4, "big", signed=True)

    def padded(data):
        return data + bytes(-len(data) % 4)

    def raw(array):
        return np.asarray(array, array.dtype.newbyteorder(">")).tobytes()

    def code(array):
        return struct.pack(">i", types.index(array.dtype.str[1:]))

    def items(tag, named, encode):
        entries = [count(len(it.encode())) + padded(it.encode()) + encode(it) for it in named]
        return struct.pack(">i", tag if named else 0) + count(len(named)) + b"".join(entries)

    def attribute_list(named):
        def encode(key):
            value = named[key]
            is_text = isinstance(value, str)
            array = np.frombuffer(value.encode(), "S1") if is_text else np.asarray(value)
            return code(array) + count(array.size) + padded(raw(array))

        return items(12, named, encode)

    growing = [name for name, (axes, _, _) in variables.items() if axes and not dimensions[axes[0]]]
    slabs = {name: it[1] for name, it in variables.items() if name not in growing}
    slabs |= {name: variables[name][1][:1] for name in growing}
    sizes = {name: len(padded(raw(slab))) for name, slab in slabs.items()}
    offsets = dict(zip(sizes, np.cumsum([0, *sizes.values()]).tolist(), strict=False))

    def header(length):
        def encode(name):
            axes, values, own = variables[name]
            indices = b"".join(count(list(dimensions).index(axis)) for axis in axes)
            start = (length + offsets[name]).to_bytes(4 if version == 1 else 8, "big")
            described = count(len(axes)) + indices + attribute_list(own)
            return described + code(values) + count(sizes[name]) + start

        start = b"CDF" + bytes([version]) + count(records)
        start += items(10, dimensions, lambda name: count(dimensions[name]))
        return start + attribute_list(attributes or {}) + items(11, variables, encode)

    data = [padded(raw(slab)) for name, slab in slabs.items() if name not in growing]
    for record in zip(*(variables[name][1] for name in growing), strict=True):
        data += [padded(raw(slab)) if len(growing) > 1 else raw(slab) for slab in record]
    return header(len(header(0))) + b"".join(data)


def save_as(kind, path, stored, attributes):
    if kind == "NetCDF 3":
        path.write_bytes(netcdf3({"n": len(stored)}, {"f": (["n"], stored, attributes)}, version=5))
        return
    with h5py.File(path, "w") as saved:
        saved.create_dataset("f", data=stored).attrs.update(attributes)
        if kind == "NetCDF 4":
            saved.attrs["_NCProperties"] = "version=2"


UNSIGNED = {"_Unsigned": "true"}
HALVED = {"scale_factor": 0.5}
ENCODINGS = {
    "fill": ("i2", [1, -9, -32767], {"_FillValue": np.int16(-9)}, [1, None, -32767]),
    "beyond the fill": ("f8", [1, 9, 10], {"_FillValue": 9.0}, [1, None, 10]),
    "several marks": ("i4", [1, 2, 3], {"missing_value": np.int32([1, 3])}, [None, 2, None]),
    "a wider mark": ("f4", [1, 1e20], {"missing_value": 1e20}, [1, None]),
    "a mark that is no integer": ("i2", [1, 2], {"missing_value": 1.5}, [1, 2]),
    "a mark as text": ("f8", [1, -999], {"missing_value": "-999"}, [1, None]),
    "a mark in words": ("f8", [1, 2], {"missing_value": "none"}, [1, 2]),
    "range": ("f8", [0, 1, 2, 3], {"valid_range": [1.0, 2.0]}, [None, 1, 2, None]),
    "minimum": ("i2", [-1, 0], {"valid_min": np.int16(0)}, [None, 0]),
    "maximum": ("f4", [0.1, 0.2], {"valid_max": 0.1}, [float(np.float32(0.1)), None]),
    "scale, then offset": ("i2", [4, 6], HALVED | {"add_offset": 10.0}, [12, 13]),
    "packed fill": ("i2", [4, 8], HALVED | {"_FillValue": np.int16(4)}, [None, 4]),
    "packed range": ("i2", [4, 8], HALVED | {"valid_max": np.int16(5)}, [2, None]),
    "unpacked range": ("i2", [4, 8, 12], HALVED | {"valid_max": 5.0}, [2, 4, None]),
    "unsigned": ("i2", [-2, 2], UNSIGNED | HALVED, [32767, 1]),
    "unsigned fill": ("i1", [-1, -2], UNSIGNED | {"_FillValue": np.int8(-1)}, [None, 254]),
    "unsigned range": ("i1", [1, -3, -1], UNSIGNED | {"valid_max": np.int8(-2)}, [1, 253, None]),
    "unsigned by its range": ("i1", [1, -1], {"valid_range": np.int16([0, 255])}, [1, 255]),
    "signed": ("u1", [1, 255], {"_Unsigned": "false"}, [1, -1]),
    "bytes have no default fill": ("i1", [-127], {}, [-127]),
    "nor have unsigned bytes": ("u1", [255], {}, [255]),
}


@pytest.mark.parametrize("kind", ["NetCDF 3", "NetCDF 4"])
@pytest.mark.parametrize("case", ENCODINGS)
def test_cf_encodings(path, listed, kind, case):
    dtype, stored, attributes, expected = ENCODINGS[case]
    save_as(kind, path, np.array(stored, dtype), attributes)
    values = listed()["f"].load()
    assert values.tolist() == expected
    assert not np.isfinite(values.data[values.mask]).any()


@pytest.mark.parametrize("kind", ["NetCDF 3", "NetCDF 4", "HDF5"])
@pytest.mark.parametrize(
    ("dtype", "fill"),
    [
        ("i2", 1 - 2**15),
        ("i4", 1 - 2**31),
        ("i8", 2 - 2**63),
        ("u2", 2**16 - 1),
        ("u4", 2**32 - 1),
        ("u8", 2**64 - 2),
        ("f4", FLOAT_FILL),
        ("f8", FLOAT_FILL),
    ],
)
def test_only_netcdf_has_default_fills(path, listed, kind, dtype, fill):
    neighbour = fill - 1 if isinstance(fill, int) else fill * 1.001
    save_as(kind, path, np.array([neighbour, fill], dtype), {})
    assert listed()["f"].load().mask.tolist() == [False, kind != "HDF5"]


def test_old_netcdf_4_is_known_by_its_fill(path, listed):
    with h5py.File(path, "w") as saved:
        saved.create_dataset("f", (2,), "f4", fillvalue=FLOAT_FILL)[0] = 1
    assert listed()["f"].load().tolist() == [1, None]


@pytest.mark.parametrize("kind", ["NetCDF 3", "NetCDF 4"])
def test_a_stored_nan_is_not_missing(path, listed, kind):
    save_as(kind, path, np.array([np.nan]), {"_FillValue": np.nan, "valid_range": [0.0, 1.0]})
    values = listed()["f"].load()
    assert np.isnan(values.data[0])
    assert not values.mask[0]


def test_a_scale_factor_must_be_one_number(path, listed):
    save_as("NetCDF 3", path, F, {"scale_factor": [1.0, 2.0]})
    with pytest.raises(ValueError, match="the scale_factor of 'f' is not one number"):
        listed()["f"].load()


@pytest.mark.parametrize("version", [1, 2, 5])
def test_netcdf_3_names_and_attributes(path, listed, version):
    awkward = dict.fromkeys(["mode", "filename", "data", "variables", "dimensions"], "w")
    variables = {
        "x": (["größe"], X, {"units": "µm", "bounds": "ränder"}),
        "nu\N{COMBINING ACUTE ACCENT}mero": (["größe"], F, awkward),
        "ränder": (["größe", "side"], np.column_stack([X, X + 0.25]), {"bounds": "absent"}),
    }
    path.write_bytes(netcdf3({"größe": 12, "side": 2}, variables, awkward | {"t": 0.5}, version))
    assert_reads_x_and_f(path, y="número")
    found = listed()
    assert (found["x"].units, found["x"].bounds, found["ränder"].bounds) == ("µm", "ränder", "")
    assert found["ränder"].dimensions == ("größe", "side")
    assert found["t"].load() == 0.5


@pytest.mark.parametrize("names", [["é"], ["é", "b", "c"]])
@pytest.mark.parametrize("streamed", [False, True])
def test_records_as_scipy_writes_them(path, listed, names, streamed):
    """Three shorts need padding in a record, unless they are alone in it. Names are Latin-1."""
    values = {name: np.arange(12).reshape(4, 3) + 20 * at for at, name in enumerate(names)}
    with netcdf_file(path, "w") as saved:
        saved.createDimension("time", None)
        saved.createDimension("bin", 3)
        for name in names:
            saved.createVariable(name, "h", ("time", "bin"))[:] = values[name]
    if streamed:
        path.write_bytes(b"CDF\1\xff\xff\xff\xff" + path.read_bytes()[8:])
    found = {name: each.load().tolist() for name, each in listed().items()}
    assert found == {name: each.tolist() for name, each in values.items()}


@pytest.mark.parametrize("version", [1, 2, 5])
def test_netcdf_3_cut_anywhere_is_refused(path, version):
    variables = {"x": (["n"], X, {}), "f": (["n"], F, {"units": "1"})}
    whole = netcdf3({"n": 0}, variables, version=version, records=12)
    path.write_bytes(whole)
    assert_reads_x_and_f(path)
    for length in range(4, len(whole)):
        path.write_bytes(whole[:length])
        assert_refused(path, "write or copy the file again")


def dimension(group, name, number):
    """A dimension without a coordinate variable, as NetCDF 4 stores it."""
    scale = group.create_dataset(name, (0,), "f4", maxshape=(None,))
    scale.make_scale("This is a netCDF dimension but not a netCDF variable.")
    scale.attrs["_Netcdf4Dimid"] = number
    return scale


def test_hdf5_dimensions_units_and_bounds(path, listed):
    with h5py.File(path, "w") as saved:
        saved.update({"a/edges": [X, X], "a/b/x": X, "a/b/f": [F, F], "labelled": [F, F]})
        saved["a/b/x"].make_scale()
        saved["a/b/x"].attrs.update(bounds="edges", units=["µm"])
        saved["a/b/f"].dims[0].attach_scale(dimension(saved, "replica", 0))
        saved["a/b/f"].dims[1].attach_scale(saved["a/b/x"])
        saved["labelled"].dims[1].label = "size"
        saved["_nc4_non_coord_replica"] = X
        saved.create_dataset("grid", data=[X, X]).make_scale()
        saved["grid"].attrs.update(_Netcdf4Dimid=1, _Netcdf4Coordinates=[1, 0])
    found = listed()
    assert {name: each.dimensions for name, each in found.items()} == {
        "a/edges": ("", ""),
        "a/b/x": ("x",),
        "a/b/f": ("replica", "x"),
        "labelled": ("", "size"),
        "replica": ("",),
        "grid": ("grid", "replica"),
    }
    assert (found["a/b/x"].units, found["a/b/x"].bounds) == ("µm", "a/edges")


def test_records_that_netcdf_4_has_not_written_are_missing(path, listed):
    with h5py.File(path, "w") as saved:
        saved.attrs["_NCProperties"] = "version=2"
        record = dimension(saved, "record", 0)
        for name, values in {"t": [1.0, 2, 3], "f": [5.0, 6]}.items():
            saved.create_dataset(name, data=values, maxshape=(None,)).dims[0].attach_scale(record)
    variable = listed()["f"]
    assert (variable.shape, variable.load().tolist()) == ((3,), [5, 6, None])


@pytest.mark.parametrize("size", [512, 4096, 2**20])
def test_hdf5_after_a_user_block(path, size):
    with h5py.File(path, "w", userblock_size=size) as saved:
        saved.update(x=X, f=F)
    with path.open("r+b") as file:
        file.write(b"\x80\x04 looks like a pickle")
    assert_reads_x_and_f(path)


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
    """An array of a version 5 MAT file. The kind is its class and flags."""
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
        arrays = [struct.pack("<2I", 15, len(it)) + it for it in map(zlib.compress, arrays)]
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + b"".join(arrays))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("name", ["T", "run.T"])
def test_a_matlab_object_matters_only_if_selected(path, compressed, name):
    """The table is named like a time, and the arrays can only be found by their position."""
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
    expected = [(name, each.load().tolist()) for name, each in listed().items()]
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
    assert [(name, each.load().tolist()) for name, each in listed().items()] == expected
    assert_reads_x_and_f(path, x=("out.run(2).x",), y="out.run(2).f")


def test_a_matlab_7_3_object_is_not_read_as_numbers(path):
    with h5py.File(path, "w") as saved:
        saved.update({"run/x": X, "run/f": F, "run/t": np.arange(6, dtype="u4")})
        saved["run"].attrs["MATLAB_class"] = "struct"
        saved["run/t"].attrs.update(MATLAB_class="datetime", MATLAB_object_decode=3)
    assert_reads_x_and_f(path, y="run/f")
    assert_refused(path, "'run/t' is a MATLAB object", y="run/t")


def test_what_h5py_cannot_open_matters_only_if_selected(path):
    date, space = h5py.h5t.UNIX_D32LE, h5py.h5s.create_simple((1,))
    with h5py.File(path, "w") as saved:
        saved.update({"x": X, "f": F, "packed": -F, b"caf\xe9": 1.0})
        h5py.h5d.create(saved.id, b"dates", date, space)
        h5py.h5a.create(saved.id, b"created", date, space)
        h5py.h5a.create(saved["f"].id, b"units", date, space)
        h5py.h5a.create(saved["packed"].id, b"scale_factor", date, space)
    assert_reads_x_and_f(path, y="f")
    assert_refused(path, "'dates' cannot be opened", y="dates")
    assert_refused(path, "'created' cannot be opened", y="created")
    assert_refused(path, "how 'packed' is packed", y="packed")


@pytest.mark.parametrize(("number", "name"), [(32015, "Zstandard"), (300, "an unknown method")])
def test_a_missing_filter_is_named(path, monkeypatch, number, name):
    monkeypatch.setattr(h5py.h5z, "filter_avail", lambda _: False)  # whatever plugins are here
    with h5py.File(path, "w") as saved:
        saved["x"] = X
        # The writer may skip a filter for a chunk, which then needs none.
        for key, skipped in {"a": 0, "f": 1}.items():
            dataset = saved.create_dataset(
                key, (12,), "f8", chunks=(12,), compression=number, allow_unknown_filter=True
            )
            dataset.id.write_direct_chunk((0,), F.tobytes(), skipped)
    assert_reads_x_and_f(path)
    assert_refused(path, f"'a' is compressed with {name} .HDF5 filter {number}.*zlib", y="a")


def test_a_damaged_npz_member_matters_only_if_selected(path):
    archive = io.BytesIO()
    np.savez(archive, x=X, f=F)
    with zipfile.ZipFile(archive, "a") as saved:
        saved.writestr("broken.npy", b"not an array")
    path.write_bytes(archive.getvalue())
    assert_reads_x_and_f(path)
    assert_refused(path, "'broken' cannot be loaded", y="broken")
