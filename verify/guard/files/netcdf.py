"""NetCDF 3, and the conventions that it shares with NetCDF 4."""

import io
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from scipy.io import netcdf_file

from verify.guard.files.variables import Variable, in_memory

UNWRITTEN = 9.969209968386869e36
"""What NetCDF leaves in a floating-point variable that was never filled."""


def variables(file: BinaryIO, opened: ExitStack) -> list[Variable]:
    if file.read(4) == b"CDF\x05":
        raise ValueError("it is in the format CDF-5; convert it with `nccopy -k netCDF-4`")
    file.seek(0)
    dataset: Any = opened.enter_context(netcdf_file(file, mmap=not isinstance(file, io.BytesIO)))
    found = [
        Variable(name, each.shape, partial(unpacked, each.data, each._attributes), each.dimensions)
        for name, each in dataset.variables.items()
        if each.data.dtype.kind in "iuf"
    ]
    return found + settings(dataset._attributes, "", found)


def settings(attributes: Mapping[str, Any], group: str, found: list[Variable]) -> list[Variable]:
    """The single numbers among the attributes, such as a time, that no variable is named for."""
    names = {each.name for each in found}
    return [it for it in in_memory(attributes, group) if not it.axes and it.name not in names]


def unpacked(stored: Any, attributes: Mapping[str, Any]) -> Any:
    """Scaled as the attributes say, with NaN for what is missing."""
    stored = np.array(stored[...])
    marks = [attributes[name] for name in ("_FillValue", "missing_value") if name in attributes]
    missing = np.isin(stored, np.hstack([UNWRITTEN, *marks]))
    scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    return np.where(missing, np.nan, stored * np.float64(scale) + np.float64(offset))
