"""List the variables in an HDF5 file. NetCDF 4 and MATLAB 7.3 files are HDF5 files too.

No link to another file is followed.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, BinaryIO

from verify.guard.files import cf
from verify.guard.files.hdf5_datasets import (
    H5PY_ERRORS,
    OUTSIDE,
    Datasets,
    attribute,
    holds_numbers,
    is_outside,
    read,
    why_unopened,
)
from verify.guard.files.request import InGroup
from verify.guard.files.stand_ins import MATLAB_OBJECT, not_an_array
from verify.guard.files.variables import Variable, unreadable

_NETCDF_MARKS = ("_NCProperties", "_nc3_strict")
_NOT_A_COORDINATE = "_nc4_non_coord_"
"""The prefix that NetCDF 4 gives a variable that has the name of an unrelated dimension."""


def variables(file: BinaryIO, opened: ExitStack) -> list[Variable]:
    import h5py

    root = opened.enter_context(h5py.File(file, "r"))
    walk = _Walk(root)
    is_netcdf = any(attribute(root, mark) is not None for mark in _NETCDF_MARKS)
    datasets = Datasets([item for item in walk.found if isinstance(item, tuple)], is_netcdf)
    found: list[Variable] = []
    for item in walk.found:
        found += datasets.variables(*item) if isinstance(item, tuple) else [item]
    return found + walk.others


class _Walk:
    """Visits each group of an HDF5 file once, and collects its members under full names."""

    def __init__(self, root: Any) -> None:
        self.found: list[Variable | tuple[InGroup, Any]] = []
        """What was found in the HDF5 file, in order: a pair (name, dataset) for each dataset, and a
        ready variable for each numeric attribute or unreadable member.
        """
        self.others: list[Variable] = []
        """Placeholders for the members of an HDF5 file that are not arrays, such as MATLAB objects.
        They are listed after all other variables, so that they do not change the numbers by which a
        user can select those, as in ``--y 2``.
        """
        self.names: set[str] = set()
        """The full names of the HDF5 file's numeric datasets. An attribute with one of these names
        is not offered as a variable, so that it cannot be confused with the dataset.
        """
        self.seen = {root.id}
        self.groups = deque([("", root)])
        while self.groups:
            path, group = self.groups.popleft()
            try:
                self._visit_group(path, group)
            except H5PY_ERRORS as error:
                if not path:
                    raise
                self.found.append(unreadable(path[:-1], why_unopened(error)))

    def _visit_group(self, path: str, group: Any) -> None:
        import h5py

        if fields := _struct_array_fields(group):
            for name, reference in _struct_array_members(path, fields):
                self._visit(name, group, reference, ".")
            return
        separator = "." if path.endswith(".") else "/"
        for key in group:
            plain = key if isinstance(key, str) else cf.text_of(key)
            name = InGroup(path, plain.removeprefix(_NOT_A_COORDINATE))
            kind = _link_type(group, key)
            if kind == h5py.h5l.TYPE_EXTERNAL:
                self.found.append(unreadable(name, OUTSIDE))
            # Soft links are skipped: at best they name a dataset twice, and they may lead outside.
            elif kind == h5py.h5l.TYPE_HARD and not plain.startswith("#"):
                self._visit(name, group, key, separator)
        self._visit_attributes(path, group)

    def _visit(self, name: InGroup, group: Any, key: Any, separator: str) -> None:
        import h5py

        try:
            member = group[key]
        except H5PY_ERRORS as error:
            self.found.append(unreadable(name, why_unopened(error)))
            return
        is_dataset = isinstance(member, h5py.Dataset)
        if _matlab_class(member) == "function_handle" or (
            is_dataset and attribute(member, "MATLAB_object_decode") is not None
        ):
            self.others.append(not_an_array(name, MATLAB_OBJECT))
        elif is_dataset:
            self.found.append((name, member))
            if holds_numbers(member):
                self.names.add(name)
        elif isinstance(member, h5py.Group) and member.id not in self.seen:
            self.seen.add(member.id)
            if attribute(member, "MATLAB_sparse") is None:
                self.groups.append((name + separator, member))

    def _visit_attributes(self, path: str, group: Any) -> None:
        numeric = {}
        try:
            keys = list(group.attrs)
        except H5PY_ERRORS:  # the group's datasets can be read without its attributes
            return
        for key in keys:
            name = cf.text_of(key)
            try:
                if name not in _NETCDF_MARKS and group.attrs.get_id(key).dtype.kind in "iuf":
                    numeric[name] = group.attrs[key]
            except H5PY_ERRORS as error:
                self.others.append(not_an_array(path + name, why_unopened(error)))
        self.found += cf.settings(numeric, path, self.names)


def _link_type(group: Any, key: str | bytes) -> Any:
    return group.id.links.get_info(key.encode() if isinstance(key, str) else key).type


def _matlab_class(member: Any) -> str:
    return cf.text_of(attribute(member, "MATLAB_class"))


def _struct_array_fields(group: Any) -> dict[str, Any]:
    """Return the dataset of each field, if an HDF5 group is an array of structs from MATLAB 7.3.

    Such a dataset holds a reference to the field's value in each struct. Any other group gives an
    empty mapping.
    """
    import h5py

    if _matlab_class(group) != "struct":
        return {}
    listed = attribute(group, "MATLAB_fields")
    order = [] if listed is None else [cf.text_of(letters.tobytes()) for letters in listed]
    fields = {}
    for key in sorted(group, key=lambda key: order.index(key) if key in order else len(order)):
        if _link_type(group, key) != h5py.h5l.TYPE_HARD:
            return {}
        try:
            field = group[key]
            # A cell array holds references too, but has a class of its own.
            if not isinstance(field, h5py.Dataset) or _matlab_class(field) or is_outside(field):
                return {}
            if h5py.check_ref_dtype(field.dtype) is not h5py.Reference:
                return {}
        except H5PY_ERRORS:  # it is listed as unreadable, as in any other group
            return {}
        fields[key] = field
    return fields


def _struct_array_members(path: str, fields: dict[str, Any]) -> Iterator[tuple[InGroup, Any]]:
    """Yield the name and the HDF5 reference of each field in an array of MATLAB structs.

    The names are those of MATLAB, such as ``run(2).radius``.
    """
    name = path[:-1].replace("/", ".")
    # MATLAB stores the axes reversed, so the order of ravel is that of MATLAB's linear index.
    references = [read(field, name).ravel() for field in fields.values()]
    for number, element in enumerate(zip(*references, strict=True), 1):
        group = f"{name}({number})." if len(references[0]) > 1 else f"{name}."
        for field, reference in zip(fields, element, strict=True):
            yield InGroup(group, field), reference
