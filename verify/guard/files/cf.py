"""Apply the attributes that mark missing values, packing and bin edges in NetCDF and HDF5 files.

They are defined by the Climate and Forecast (CF) conventions and by the NetCDF User Guide.
"""

import posixpath
from collections.abc import Container, Mapping
from typing import Any

import numpy as np

from verify.guard.files.variables import Variable, in_memory

Attributes = Mapping[str, Any]

DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}
"""The number that NetCDF stores where no value was written, by NumPy's code for the data type.

Single bytes have no such number, as each of their values counts as data.
"""

ENCODING = (
    "_FillValue",
    "missing_value",
    "valid_min",
    "valid_max",
    "valid_range",
    "scale_factor",
    "add_offset",
    "_Unsigned",
)
"""The NetCDF attributes that say how a variable is packed, and which of its entries are missing."""


def default_fill(dtype: np.dtype[Any]) -> float | None:
    return DEFAULT_FILLS.get(dtype.str[1:])


def text_of(value: Any) -> str:
    r"""Return a NetCDF or HDF5 name or attribute as a string, or "" if it is not text.

    >>> [text_of(value) for value in (b"\xc2\xb5m\0", b"\xb5m", np.array(["s "]), 1.0, None)]
    ['µm', 'µm', 's', '', '']
    """
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, str):  # h5py keeps bytes that are not UTF-8 as surrogates
        value = value.encode(errors="surrogateescape")
    if not isinstance(value, bytes):
        return ""
    try:
        return value.decode().strip("\0 ")
    except UnicodeDecodeError:  # SciPy writes Latin-1
        return value.decode("latin-1").strip("\0 ")


def find_bounds(wanted: str, group: str, names: Container[str]) -> str:
    """Return the full name of the variable that a ``bounds`` attribute refers to, or "" for none.

    A plain name is looked for in the attribute's group and then in the group's ancestors, as
    section 2.7 of the CF conventions says.

    >>> [find_bounds(name, "a/b/", {"a/e", "e"}) for name in ("e", "/e", "../e", "absent")]
    ['a/e', 'e', 'a/e', '']
    """
    parts = group.split("/")
    depths = [len(parts)] if "/" in wanted else range(len(parts), 0, -1)
    paths = (posixpath.join("/", *parts[: depth - 1], wanted) for depth in depths)
    full_names = (posixpath.normpath(path).lstrip("/") for path in paths)
    return next((name for name in full_names if wanted and name in names), "")


def settings(attributes: Attributes, group: str, taken: Container[str]) -> list[Variable]:
    """Return a variable for each attribute of a group that is a single number, such as a time.

    An attribute is left out if a variable of the file already has its name.
    """
    return [
        variable
        for variable in in_memory(attributes, group)
        if not variable.axes and variable.name not in taken
    ]


@np.errstate(all="ignore")
def decode(stored: Any, attributes: Attributes, name: str, *, is_netcdf: bool) -> Any:
    """Unpack a NetCDF or HDF5 variable, and mask the entries that are missing or out of range.

    What is missing is decided before unpacking. A stored NaN is never masked, even if it is the
    fill value, because it may be what a solver computed. Under the mask lies NaN for a value that
    was never written, and infinity for one that was, but is outside the valid range.

    >>> packing = {"scale_factor": 0.5, "add_offset": 1, "_FillValue": 9}
    >>> decode(np.array([4, 9, 16]), packing, "f", is_netcdf=True).tolist()
    [3.0, None, 9.0]
    """
    stored = np.asarray(stored)
    meant = stored.view(_meant_type(stored.dtype, attributes))
    values = meant.astype(complex if meant.dtype.kind == "c" else float)
    for key, apply in (("scale_factor", np.multiply), ("add_offset", np.add)):
        if key in attributes:
            if len(numbers := _numbers(attributes, key)) != 1:
                raise ValueError(
                    f"the {key} of {name!r} is not one number, so the variable's stored values "
                    "cannot be unpacked; correct that attribute in the file"
                )
            apply(values, numbers[0], out=values)

    marks = _numbers(attributes, "_FillValue")
    fill = default_fill(stored.dtype)
    if is_netcdf and not marks and fill is not None:
        marks = [fill]
    mask = np.zeros(stored.shape, bool)
    for mark in marks + _numbers(attributes, "missing_value"):
        mask |= meant == _as_stored(mark, stored.dtype, meant.dtype)

    is_packed = meant.dtype.kind in "iu" and not {"scale_factor", "add_offset"}.isdisjoint(
        attributes
    )
    limits = _valid_range(attributes)
    invalid = _outside(meant, *(_as_stored(limit, stored.dtype, meant.dtype) for limit in limits))
    if is_packed and any(isinstance(limit, float) for limit in limits):
        # Against the conventions, some writers mean such limits for the unpacked values.
        invalid &= _outside(values, *limits)
    # A value such as −1e-20 under valid_min = 0 is a solver's rounding error, and is kept.
    if meant.dtype.kind == "f" and limits[0] == 0:
        slack = 1e-12 * abs(meant[~mask & ~invalid & np.isfinite(meant)]).max(initial=0)
        invalid &= abs(meant) > slack
    values[invalid] = np.inf
    values[mask] = np.nan
    return np.ma.MaskedArray(values, mask | invalid)


def _numbers(attributes: Attributes, key: str) -> list[float]:
    """Return the numbers in a NetCDF attribute. Integers stay exact, and text such as "-999"
    counts.
    """
    value = np.ravel(attributes.get(key, []))
    if value.dtype.kind in "iuf":
        return list(value.tolist())
    try:
        return [float(text_of(value))]
    except ValueError:
        return []


def _valid_range(attributes: Attributes) -> tuple[float | None, float | None]:
    if len(both := _numbers(attributes, "valid_range")) == 2:
        return both[0], both[1]
    low, high = (_numbers(attributes, key) for key in ("valid_min", "valid_max"))
    return low[0] if low else None, high[0] if high else None


def _outside(values: Any, low: float | None, high: float | None) -> Any:
    below = False if low is None else values.real < low
    return below | (False if high is None else values.real > high)


def _meant_type(stored: np.dtype[Any], attributes: Attributes) -> np.dtype[Any]:
    """Return the data type in which a variable's stored bits are meant to be read.

    NetCDF 3 has only signed integers, so attributes say which of them are meant as unsigned.
    """
    declared = text_of(attributes.get("_Unsigned")).lower()
    if declared == "false":
        return np.dtype(stored.str.replace("u", "i"))
    low, high = _valid_range(attributes)
    is_unsigned_byte = stored.itemsize == 1 and isinstance(high, int) and (low or 0) >= 0
    if declared == "true" or (is_unsigned_byte and 127 < (high or 0) <= 255):
        return np.dtype(stored.str.replace("i", "u"))
    return stored


def _as_stored(number: float | None, stored: np.dtype[Any], meant: np.dtype[Any]) -> Any:
    """Convert an attribute's number, such as a fill value, to the data type of its variable."""
    if number is not None and stored.kind == "f":
        return stored.type(number)  # a double 1e20 marks the nearest single-precision number
    if isinstance(number, int) and meant != stored:
        limits = np.iinfo(stored)
        if limits.min <= number <= limits.max:
            return np.array(number, stored).view(meant).item()
    return number
