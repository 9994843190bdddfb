"""HDF5, which NetCDF 4 and MATLAB 7.3 are too. Nothing outside the file is opened."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, BinaryIO

from verify.guard.files.netcdf import settings, unpacked
from verify.guard.files.request import InGroup
from verify.guard.files.table import require_small
from verify.guard.files.variables import Variable, unreadable

OUTSIDE = "is stored in another file, and no link is followed"
_PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset")


def variables(file: BinaryIO, opened: ExitStack) -> list[Variable]:
    import h5py

    root = opened.enter_context(h5py.File(file, "r"))
    found: list[Variable] = []
    groups, seen = [("", root)], {root.id}
    while groups:
        path, group = groups.pop(0)
        for name in group:
            link = group.get(name, getlink=True)
            if isinstance(link, h5py.ExternalLink):
                found.append(unreadable(InGroup(path, name), OUTSIDE))
            # A soft link is a second name at best, and may lead through an external one.
            if not isinstance(link, h5py.HardLink) or name.startswith("#"):
                continue
            member = group[name]
            if isinstance(member, h5py.Dataset):
                found += _of_dataset(member, InGroup(path, name))
            elif isinstance(member, h5py.Group) and member.id not in seen:
                seen.add(member.id)
                if "MATLAB_sparse" not in member.attrs:
                    groups.append((f"{path}{name}/", member))
        attributes = group.attrs
        numeric = [it for it in attributes if attributes.get_id(it).dtype.kind in "iuf"]
        found += settings({name: attributes[name] for name in numeric}, path, found)
    return found


def _of_dataset(dataset: Any, name: str) -> Iterator[Variable]:
    # Even the shape of a virtual dataset can come from its sources.
    if dataset.is_virtual or dataset.external:
        yield unreadable(name, OUTSIDE)
        return
    attributes, fields = dataset.attrs, dataset.dtype.names
    only_a_dimension = "not a netCDF variable" in str(attributes.get("NAME"))
    is_text = attributes.get("MATLAB_class") in (b"char", b"logical", "char", "logical")
    if dataset.shape is None or only_a_dimension or is_text or "MATLAB_empty" in attributes:
        return
    if fields == ("real", "imag") or dataset.dtype.kind in "iufc":
        yield Variable(name, dataset.shape, partial(_load, dataset, name), _dimensions(dataset))
        return
    for field in fields or ():
        if dataset.dtype[field].kind in "iuf":
            load = partial(_load, dataset, name, field)
            yield Variable(InGroup(f"{name}/", field), dataset.shape, load)


def _dimensions(dataset: Any) -> tuple[str, ...]:
    if dataset.is_scale and dataset.ndim == 1:
        return (dataset.name,)
    return tuple(axis[0].name if len(axis) else "" for axis in dataset.dims)


def _load(dataset: Any, name: str, field: str | None = None) -> Any:
    largest = max(dataset.size, math.prod(dataset.chunks or ()))  # a chunk is unpacked whole
    require_small(largest * dataset.dtype.itemsize, name)
    stored = dataset[...] if field is None else dataset[field]
    if stored.dtype.names:
        return stored["real"] + 1j * stored["imag"]
    return unpacked(stored, {it: dataset.attrs[it] for it in _PACKING if it in dataset.attrs})
