"""Tables saved by NumPy and MATLAB, or returned by a Python solver. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files.table import LARGEST_FILE, Table, assign, meanings, require_few_rows


def read_arrays(data: bytes, path: Path) -> Table | None:
    """None for a file that is in none of these formats."""
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"{path} is an HDF5 file; in MATLAB, save it with -v7")
    if data[:1] == b"\x80" and data[1:2] <= b"\x05":
        raise InputError(f"{path} is a pickle, which is never loaded; save it with numpy.savez")
    loaders = {b"\x93NUMPY": _npy, b"PK\x03\x04": _npz, b"MATLAB": _mat}
    load = next((each for magic, each in loaders.items() if data.startswith(magic)), None)
    if load is _mat and data[126:128] not in (b"IM", b"MI"):  # a text file with that title
        return None
    if load is None and path.suffix.lower() == ".mat" and b"\0\0\0" in data[:20]:
        load = _mat  # version 4 has no signature
    if load is None:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            arrays = load(io.BytesIO(data))
    except Exception as error:  # each parser has its own ways of failing on a damaged file
        reason = (
            "it holds Python objects, which are never unpickled"
            if "pickle" in str(error)
            else error
        )
        raise InputError(f"cannot read {path}: {reason}") from None
    return from_arrays(arrays, str(path))


def _npy(file: io.BytesIO) -> dict[str, Any]:
    array = np.load(file, allow_pickle=False)
    return {name: array[name] for name in array.dtype.names} if array.dtype.names else {"": array}


def _npz(file: io.BytesIO) -> dict[str, Any]:
    with zipfile.ZipFile(file) as archive:
        if not all(name.endswith(".npy") for name in archive.namelist()):
            raise ValueError("it is a spreadsheet or an archive, not .npz; save it as CSV")
        _require_small(sum(entry.file_size for entry in archive.infolist()))
    file.seek(0)
    with np.load(file, allow_pickle=False) as arrays:
        return dict(arrays)


def _mat(file: Any) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    _require_small(8 * sum(map(math.prod, (shape for _, shape, _ in whosmat(file)))))
    arrays: dict[str, Any] = {}
    for name, value in loadmat(file, simplify_cells=True).items():
        if not name.startswith("__"):
            arrays |= value if isinstance(value, dict) else {name: value}
    return arrays


def _require_small(size: int) -> None:
    if size > LARGEST_FILE:
        raise ValueError(f"unpacked, it is larger than the limit of {LARGEST_FILE // 10**6} MB")


def from_arrays(named: Mapping[str, Any], source: str) -> Table:
    arrays = {
        name: np.squeeze(value)
        for name, value in named.items()
        if isinstance(value, np.ndarray | int | float | np.number)
    }
    arrays = {name: each for name, each in arrays.items() if each.dtype.kind in "iufc"}
    known = {meaning: list(arrays)[at] for meaning, at in meanings(list(arrays), source).items()}
    settings = {
        meaning: _real(arrays.pop(known[meaning]), source)
        for meaning in ("tau", "step")
        if meaning in known
    }
    arrays = {name: each for name, each in arrays.items() if each.ndim or name in known.values()}

    names, columns = list(arrays), list(arrays.values())
    if len(columns) == 1 and columns[0].ndim == 2:
        columns = list(columns[0].T if len(columns[0]) >= columns[0].shape[1] else columns[0])[:9]
        names = [""] * len(columns)
    first_is_index = (
        bool(columns) and columns[0].ndim == 1 and bool((np.diff(columns[0]) == 1).all())
    )
    found = {
        meaning: _real(columns[at], source)
        for meaning, at in assign(names, source, first_is_index).items()
    }
    return Table(source, _as_rows(found | settings, source))


def _real(array: Any, source: str) -> Floats:
    require_few_rows(array.size, source)
    if array.dtype.kind == "c" and not abs(array.imag).max(initial=0) <= 1e-12 * abs(array).max(
        initial=0
    ):
        raise InputError(f"{source} holds complex numbers")
    return np.asarray(array.real, np.float64)


def _as_rows(found: dict[str, Floats], source: str) -> dict[str, Floats]:
    """Spread single numbers, cell edges and a matrix of times by places into columns."""
    values = found["value"] = np.atleast_1d(found["value"])
    if values.ndim == 2 and found.get("tau", values).ndim == 1:
        if values.shape[0] == values.shape[1]:
            raise InputError(
                f"{source}: the values form a square, so times and places cannot be told apart"
            )
        found["value"] = values = values if len(values) == len(found["tau"]) else values.T
        found["tau"] = found["tau"][:, None]
    if "x" in found and found["x"].shape == (values.shape[-1] + 1,):
        edges = found.pop("x")
        found |= {"left": edges[:-1], "right": edges[1:]}
    places = found["x"] if "x" in found else found["left"]
    try:
        if places.size != values.shape[-1] and places.shape != values.shape:
            raise ValueError
        return {
            meaning: np.broadcast_to(each, values.shape).ravel() for meaning, each in found.items()
        }
    except ValueError:
        shapes = ", ".join(f"{meaning} {each.shape}" for meaning, each in found.items())
        raise InputError(f"{source}: the shapes do not fit together: {shapes}") from None
