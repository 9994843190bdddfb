"""Say which column names to look for in a coagulation solver's file, and accept arrays in place of
a file.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from geomatch import arguments
from verify.errors import InputError
from verify.guard.coagulation.setup import Setup
from verify.guard.files import Request, Table, read_table
from verify.guard.files.request import MOMENTS, split_names
from verify.guard.files.variables import from_arrays

_SIZES = {
    "volume": ["x v m masskg vm3 mg mkg pivot cent(re|er) size bin grid", "(volume|mass).*"],
    "radius": ["x r rm rum .*radi(us|i).*", "pivot cent(re|er) size bin grid"],
    "diameter": ["x d dp .*diam.*", "pivot cent(re|er) size bin grid"],
}
_VALUES = {
    "dN": ["n dn.* .*(number|count).*", "f g y value"],
    "dV": ["dv.* dm.*", "(volume|mass).*", "y value"],
    "pa": ["w xi weight.* multiplicit.*", ".*(weight|multiplicit|conc).*"],
}
_OTHER_MOMENT = {"dN": "dv.* dm.* m1 q lwc .*(vol|mass).*", "dV": "n dn.* m0 .*(num|count).*"}
"""Regular expressions for the name of a second column that a solver's file may hold: the volume in
each bin if the values are numbers of particles (key "dN"), or the number if they are volumes (key
"dV").
"""


_BESIDE = {
    "time": ["t time", "elapsedtime t(s|sec|min) time(s|sec)"],
    "step": ["dt"],
    "replica": ["replica", "reali[sz]ation repeat repetition member ensemble trial", "seed", "run"],
}


def request_for(
    setup: Setup,
    x: tuple[str, ...],
    y: str | None,
    time: float | None,
    time_from: str | None = None,
    replicas: bool = False,
) -> Request:
    """Return the description of the columns that the file reader must find, given the user's
    options.
    """
    request = Request(_BESIDE, x, y, time, time_from, has_replicas=replicas)
    if setup.values == "moments":
        return _for_moments(request)
    if setup.of_particles and (len(x) > 1 or (y and setup.weight)):
        raise InputError(
            "with --values particles, --x takes one column of sizes, and the weights come from "
            "either --y or --weight, not both"
        )
    has_bins = not setup.of_particles
    sizes = _SIZES[setup.size]
    if setup.start.is_discrete:
        sizes = [*sizes, "k j monomer nmonomer clustersize"]
    vocabulary = {
        "x": [*sizes, ".*edge"],
        "value": [] if setup.weight else _VALUES[setup.values[:2]],
        "left": [".*(left|lower).* [xvmrd]?(lo|low|min)"] if has_bins else [],
        "right": [".*(right|upper).* [xvmrd]?(hi|high|max)"] if has_bins else [],
        # With equal monomers, the volume that represents each bin matters at first order.
        "pivot": ["pivot", _SIZES[setup.size][0]] if setup.start.is_discrete else [],
        "other moment": [_OTHER_MOMENT[setup.values[:2]]] if has_bins else [],
    }
    return replace(
        request,
        vocabulary=vocabulary | _BESIDE,
        needs_values=has_bins,
        has_two_moments=has_bins,
        counts_monomers=setup.start.is_discrete,
    )


def _for_moments(request: Request) -> Request:
    if request.x:
        raise InputError(
            "a table of moments has no sizes, so leave --x out; name its column of times with "
            "--time-from"
        )
    if len(names := split_names(request.y)) > len(MOMENTS) or (names and not any(names)):
        raise InputError(f"--y takes the columns of M0, M1 and M2, got {request.y!r:.60}")
    vocabulary = {moment: [f"(m|mu|μ|mom|moment){moment[1]}"] for moment in MOMENTS}
    chosen = {moment: name for moment, name in zip(MOMENTS, names, strict=False) if name}
    return replace(request, vocabulary=vocabulary | _BESIDE, needs_values=False, moments=chosen)


def as_table(given: Any, name: str, request: Request) -> Table:
    """Return one result of a solver as a table.

    The result may be a path, a mapping of names to arrays, a pair (sizes, values), or one array of
    sizes or of values. Raise InputError for anything else.
    """
    if isinstance(given, str | os.PathLike):
        return read_table(Path(given), request)
    if hasattr(given, "keys"):  # a data frame is no Mapping
        return from_arrays({str(key): np.asarray(given[key]) for key in given}, name, request)
    if request.moments is not None:
        raise InputError(f"{name} must be a path, or a mapping with the keys time and M0, M1 or M2")
    if request.sizes:
        values = {"values": arguments.reals(name, given)}
        return from_arrays(values, name, replace(request, y="values"))
    is_pair = isinstance(given, tuple | list) and len(given) == 2 and np.iterable(given[0])
    if not is_pair and request.needs_values:
        raise InputError(
            f"{name} must be a path, a mapping or a pair (x, values), got {given!r:.60}"
        )
    arrays = {
        key: arguments.reals(f"{key} of {name}", array)
        for key, array in zip(("x", "values"), given if is_pair else [given], strict=False)
    }
    if (last := arrays.get("values", arrays["x"])).ndim == 2:
        arrays = {
            key: array if array.ndim != 1 else np.tile(array, (len(last), 1))
            for key, array in arrays.items()
        }
        arrays["replica"] = np.indices(last.shape)[0].astype(float)
    if is_pair and request.needs_values and arrays["x"].shape[-1:] == (sum(last.shape[-1:]) + 1,):
        arrays |= {"left": arrays["x"][..., :-1], "right": arrays["x"][..., 1:]}
    chosen = ("left", "right") if "left" in arrays else ("x",)
    return from_arrays(arrays, name, replace(request, x=chosen, y="values" if is_pair else None))
