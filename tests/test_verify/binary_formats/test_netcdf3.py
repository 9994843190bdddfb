"""NetCDF 3 files are read as their specification says, and refused if they are cut short."""

import numpy as np
import pytest
from scipy.io import netcdf_file

from tests.test_verify.binary_formats.helpers import (
    F,
    X,
    assert_reads_x_and_f,
    assert_refused,
    netcdf3,
)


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
    """NetCDF pads a record's three 16-bit integers, unless the record holds no other variable.

    SciPy writes the names of variables in Latin-1.
    """
    values = {name: np.arange(12).reshape(4, 3) + 20 * at for at, name in enumerate(names)}
    with netcdf_file(path, "w") as saved:
        saved.createDimension("time", None)
        saved.createDimension("bin", 3)
        for name in names:
            saved.createVariable(name, "h", ("time", "bin"))[:] = values[name]
    if streamed:
        path.write_bytes(b"CDF\1\xff\xff\xff\xff" + path.read_bytes()[8:])
    found = {name: variable.load().tolist() for name, variable in listed().items()}
    assert found == {name: array.tolist() for name, array in values.items()}


@pytest.mark.parametrize("version", [1, 2, 5])
def test_netcdf_3_cut_anywhere_is_refused(path, version):
    variables = {"x": (["n"], X, {}), "f": (["n"], F, {"units": "1"})}
    whole = netcdf3({"n": 0}, variables, version=version, records=12)
    path.write_bytes(whole)
    assert_reads_x_and_f(path)
    for length in range(4, len(whole)):
        path.write_bytes(whole[:length])
        assert_refused(path, "write or copy the file again")
