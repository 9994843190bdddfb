"""Turn an HDF5 dataset into a variable, with its values, the names of its axes and its units."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from verify.guard.files import cf
from verify.guard.files.limits import require_small_block
from verify.guard.files.request import InGroup
from verify.guard.files.variables import Variable, unreadable

H5PY_ERRORS = (OSError, KeyError, TypeError, ValueError, RuntimeError, OverflowError)
"""The exceptions that h5py raises for an object that is damaged, or whose type NumPy lacks."""

OUTSIDE = "is stored in another file, and no link is followed; give that file, or copy the data in"
_FILTERS = {
    4: "szip",
    307: "bzip2",
    32001: "Blosc",
    32004: "LZ4",
    32008: "bitshuffle",
    32013: "ZFP",
    32015: "Zstandard",
    32026: "Blosc2",
}


def why_unopened(error: Exception) -> str:
    return f"cannot be opened ({error}); save it again as an array of ordinary numbers"


def attribute(member: Any, key: str) -> Any:
    """Return the value of an HDF5 attribute, or None if it is absent or cannot be read."""
    try:
        return member.attrs.get(key)
    except H5PY_ERRORS:
        return None


def is_outside(dataset: Any) -> bool:
    """Tell whether an HDF5 dataset keeps its numbers in other files.

    Call this before asking for the dataset's shape, since even that can open the other files.
    """
    return bool(dataset.is_virtual or dataset.external)


def holds_numbers(dataset: Any) -> bool:
    """Tell whether an HDF5 dataset is an array of numbers that is stored in the file itself."""
    try:
        if is_outside(dataset) or _is_no_variable(dataset):
            return False
        return bool(dataset.dtype.kind in "iufc" or dataset.dtype.names == ("real", "imag"))
    except H5PY_ERRORS:
        return False


def read(dataset: Any, name: str, field: str | None = None) -> Any:
    """Return an HDF5 dataset's numbers as they are stored, with no scale or offset applied.

    Raise ValueError if the dataset is too large, is damaged, or needs a filter that is not
    installed.
    """
    largest = max(dataset.size, math.prod(dataset.chunks or ()))  # a chunk is unpacked whole
    require_small_block(largest * dataset.dtype.itemsize, name)
    try:
        return dataset[...] if field is None else dataset[field]
    except H5PY_ERRORS as error:
        if "memory allocation failed" in str(error):  # the HDF5 library has no error of its own
            raise MemoryError from error
        reason = _missing_filter(dataset) or why_unopened(error)
        raise ValueError(f"{name!r} {reason}") from None


class Datasets:
    """The datasets of one HDF5 file, which can refer to each other as dimensions or edges."""

    def __init__(self, named: list[tuple[InGroup, Any]], is_netcdf: bool) -> None:
        self.is_netcdf = is_netcdf
        self.arrays = {name: dataset for name, dataset in named if holds_numbers(dataset)}
        scales = [(name, dataset) for name, dataset in named if _is_scale(dataset)]
        self.scale_names = {dataset.id: name for name, dataset in reversed(scales)}
        self.numbered_scales = {
            str(attribute(dataset, "_Netcdf4Dimid")): name for name, dataset in scales
        }
        self.scales = {name: self._scales_of(dataset) for name, dataset in self.arrays.items()}
        # An unlimited dimension of NetCDF 4 is as long as the longest variable on it.
        self.lengths: dict[str, int] = {}
        for name, dataset in self.arrays.items():
            for scale, length in zip(self.scales[name], dataset.shape, strict=True):
                if scale:
                    self.lengths[scale] = max(length, self.lengths.get(scale, 0))

    def variables(self, name: InGroup, dataset: Any) -> list[Variable]:
        """List an HDF5 dataset's variables: one for an array, one per column of a table, none for
        text.
        """
        try:
            return list(self._variables(name, dataset))
        except H5PY_ERRORS as error:
            return [unreadable(name, why_unopened(error))]

    def _variables(self, name: InGroup, dataset: Any) -> Iterator[Variable]:
        if is_outside(dataset):
            yield unreadable(name, OUTSIDE)
        elif holds_numbers(dataset):
            yield _unless_filter_is_missing(self._array(name, dataset), dataset)
        elif not _is_no_variable(dataset):
            for field in dataset.dtype.names or ():
                if dataset.dtype[field].kind in "iuf":
                    load = partial(_load, dataset, name, dataset.shape, field=field)
                    column = Variable(InGroup(f"{name}/", field), dataset.shape, load)
                    yield _unless_filter_is_missing(column, dataset)

    def _array(self, name: InGroup, dataset: Any) -> Variable:
        is_netcdf = self.is_netcdf or _has_netcdf_marks(dataset)
        scales, shape = self.scales[name], dataset.shape
        if is_netcdf:
            shape = tuple(
                self.lengths[scale] if scale and most is None else length
                for scale, length, most in zip(scales, shape, dataset.maxshape, strict=True)
            )
        labels = _one_for_each_axis(dataset, "DIMENSION_LABELS")
        bounds = cf.text_of(attribute(dataset, "bounds"))
        return Variable(
            name,
            shape,
            partial(_load, dataset, name, shape, is_netcdf=is_netcdf),
            tuple(
                scale.rpartition("/")[2] or cf.text_of(label)
                for scale, label in zip(scales, labels, strict=True)
            ),
            units=cf.text_of(attribute(dataset, "units")),
            bounds=cf.find_bounds(bounds, name.group, self.arrays),
        )

    def _scales_of(self, dataset: Any) -> list[str]:
        """Return the full name of the HDF5 dimension scale on each axis of a dataset, or "" for
        none.
        """
        if dataset.id in self.scale_names:
            if dataset.ndim == 1:
                return [self.scale_names[dataset.id]]
            # HDF5 attaches no scale to a scale, so NetCDF 4 lists the numbers of its dimensions.
            numbers = _one_for_each_axis(dataset, "_Netcdf4Coordinates")
            return [
                "" if number is None else self.numbered_scales.get(str(number), "")
                for number in numbers
            ]
        try:
            return [
                ""
                if attached is None or not len(attached)
                else self.scale_names.get(dataset.file[attached[0]].id, "")
                for attached in _one_for_each_axis(dataset, "DIMENSION_LIST")
            ]
        except (*H5PY_ERRORS, AttributeError):  # the values can be read without names for the axes
            return [""] * int(dataset.ndim)


def _one_for_each_axis(dataset: Any, key: str) -> list[Any]:
    value = attribute(dataset, key)
    fits = isinstance(value, np.ndarray) and value.shape == (dataset.ndim,)
    return list(value) if fits else [None] * dataset.ndim


def _is_scale(dataset: Any) -> bool:
    return cf.text_of(attribute(dataset, "CLASS")) == "DIMENSION_SCALE"


def _is_no_variable(dataset: Any) -> bool:
    """Tell whether an HDF5 dataset holds no data that could be a solver's result: it is empty, is
    MATLAB text or booleans, or only declares a NetCDF dimension.
    """
    return (
        dataset.shape is None
        or attribute(dataset, "MATLAB_empty") is not None
        or cf.text_of(attribute(dataset, "MATLAB_class")) in ("char", "logical")
        or "not a netCDF variable" in cf.text_of(attribute(dataset, "NAME"))
    )


def _has_netcdf_marks(dataset: Any) -> bool:
    """Tell whether an HDF5 dataset has an attribute or a fill value that shows that NetCDF wrote
    it.

    Before version 4.4.1, the NetCDF library marked its variables but not the file.
    """
    if any(attribute(dataset, key) is not None for key in ("_Netcdf4Dimid", "_Netcdf4Coordinates")):
        return True
    fill = cf.default_fill(dataset.dtype)
    return fill is not None and bool(dataset.fillvalue == fill)


def _missing_filter(dataset: Any, skipped: int = 0) -> str:
    """Say which filter for decompressing an HDF5 dataset is not installed, or return "" if all are.

    ``skipped`` has a bit set for each filter that the writer left out, as HDF5 allows.
    """
    import h5py

    pipeline = dataset.id.get_create_plist()
    for index in range(pipeline.get_nfilters()):
        number, _, _, stored_name = pipeline.get_filter(index)
        if not skipped >> index & 1 and not h5py.h5z.filter_avail(number):
            name = _FILTERS.get(number) or cf.text_of(stored_name)[:40] or "an unknown method"
            return (
                f"is compressed with {name} (HDF5 filter {number}), which is not installed; save "
                "it with zlib (gzip) or no compression, or set HDF5_PLUGIN_PATH to a folder that "
                "holds the filter"
            )
    return ""


def _unless_filter_is_missing(variable: Variable, dataset: Any) -> Variable:
    """Return an HDF5 file's variable unchanged or, if the plugin needed to decompress it is not
    installed, a placeholder that raises an error saying so when it is loaded.
    """
    if _missing_filter(dataset) and dataset.id.get_num_chunks():
        skipped = dataset.id.get_chunk_info(0).filter_mask
        if reason := _missing_filter(dataset, skipped):
            return unreadable(variable.name, reason)
    return variable


def _load(
    dataset: Any,
    name: str,
    shape: tuple[int, ...],
    *,
    field: str | None = None,
    is_netcdf: bool = False,
) -> Any:
    stored = read(dataset, name, field)
    if stored.dtype.names:
        return np.ma.MaskedArray(stored["real"] + 1j * stored["imag"])
    try:
        attributes = {key: dataset.attrs[key] for key in cf.ENCODING if key in dataset.attrs}
    except H5PY_ERRORS as error:
        raise ValueError(
            f"an attribute that says how {name!r} is packed or what is missing from it cannot be "
            f"read ({error}); save that attribute as an ordinary number"
        ) from None
    values = cf.decode(stored, attributes, name, is_netcdf=is_netcdf)
    if values.shape == shape:
        return values
    whole = np.ma.MaskedArray(np.full(shape, np.nan, values.dtype), True)  # records not written
    whole[tuple(map(slice, values.shape))] = values
    whole.data[tuple(map(slice, values.shape))] = values.data
    return whole
