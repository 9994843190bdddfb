"""HDF5 and NetCDF 4 files are read, and an unreadable variable matters only if it is selected."""

import h5py
import pytest

from tests.test_verify.binary_formats.helpers import F, X, assert_reads_x_and_f, assert_refused


def dimension(group, name, number):
    """Add to an HDF5 group a dimension with no coordinate variable, as NetCDF 4 stores one."""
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
    assert {name: variable.dimensions for name, variable in found.items()} == {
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
