"""Packed and missing values in NetCDF files are read as the CF conventions say."""

import h5py
import numpy as np
import pytest

from tests.test_verify.binary_formats.helpers import FLOAT_FILL, F, netcdf3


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
