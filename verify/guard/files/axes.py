"""Decide which axis of an array of values is the size, the time or the run, and flatten it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files.request import MOMENTS, Request

Axes = list[tuple[int, str]]
"""For each axis of an array: its length, and its name or an empty string."""
_PLACES = ("x", "left", "right", "pivot")


def as_rows(
    found: dict[str, Any],
    axes: dict[str, Axes],
    source: str,
    request: Request,
    vectors: Mapping[str, int],
) -> tuple[dict[str, Floats], dict[str, NDArray[np.bool_]], list[str]]:
    """Broadcast a file's arrays of sizes, times and values against each other into flat columns.

    Return the columns by meaning, a mask of the missing rows in each, and a description of each
    axis that was flattened although nothing says what it is. ``vectors`` gives the lengths of the
    file's unread vectors by name, for the advice in an error.
    """
    main = next(meaning for meaning in ("value", "x", "left", *MOMENTS) if meaning in found)
    shape = np.atleast_1d(found[main]).shape
    shapes = ", ".join(f"{meaning} {array.shape}" for meaning, array in found.items())
    misfit = InputError(
        f"{source}: the arrays' shapes do not fit together: {shapes}. The sizes and the times "
        "must each match one axis of the values; choose other arrays with --x, --y or --time-from"
    )
    if any(
        found[meaning].shape != found[main].shape
        for meaning in ("volume", *MOMENTS)
        if meaning in found
    ):
        raise misfit
    if request.sizes and len(shape) > 1:
        for meaning in set(_PLACES) & request.sizes.columns.keys():
            found[meaning] = np.ma.array(request.sizes.columns[meaning])
            axes[meaning] = [(request.sizes.length, "")]
    _split_edges(found, axes, shape)
    spread, taken = {}, dict[int, str]()
    for meaning in sorted(found, key=lambda name: name not in ("time", "replica")):
        array = found[meaning]
        if array.shape != shape and array.ndim:
            kind = "x" if meaning in _PLACES else "time" if meaning == "step" else meaning
            free = [at for at, size in enumerate(shape) if (size,) == array.shape]
            free = [at for at in free if taken.get(at, kind) == kind]
            named = [at for at in free if axes[main][at] == axes[meaning][0] and axes[main][at][1]]
            if len(free := named or free) > 1:
                raise InputError(
                    f"{source}: the values form a square matrix, so it is not clear which axis "
                    "holds the sizes; save only one time, or a different number of times or runs"
                )
            if not free:
                raise misfit
            taken[free[0]] = kind
            array = array.reshape([-1 if at == free[0] else 1 for at in range(len(shape))])
        elif not array.ndim and meaning in _PLACES and shape != (1,):
            raise misfit
        spread[meaning] = array
    others = [at for at in range(len(shape)) if at not in taken and shape[at] > 1]
    if "x" not in taken.values() and request.moments is None:
        others = others[:-1]  # the sizes have the values' shape, and vary along the last axis
    if any(found[meaning].shape == shape for meaning in ("time", "replica") if meaning in found):
        others = others if "x" in taken.values() else []
    if others and request.has_replicas and "replica" not in found:
        lengths = [length if at in others else 1 for at, length in enumerate(shape)]
        spread["replica"], others = np.ma.arange(np.prod(lengths), dtype=float).reshape(lengths), []
    if others and ("x" in taken.values() or request.moments is not None):
        advice = _advice([shape[at] for at in others], vectors, "time" in found, request)
        raise InputError(
            f"{source}: the array of values has an extra axis besides that of the sizes or times, "
            "and nothing says what that other axis is. The arrays have the shapes "
            f"{shapes}{advice}"
        )
    rows = {
        meaning: np.broadcast_to(array.data, shape).ravel() for meaning, array in spread.items()
    }
    missing = {
        meaning: np.broadcast_to(array.mask, shape).ravel()
        for meaning, array in spread.items()
        if np.ma.is_masked(array)
    }
    return rows, missing, [f"the axis of length {shape[at]}" for at in others]


def _split_edges(found: dict[str, Any], axes: dict[str, Axes], shape: tuple[int, ...]) -> None:
    """Replace an array of sizes by left and right bin edges, if it has one entry more than the
    values.
    """
    if "x" not in found or found["x"].ndim != 1 or "left" in found:
        return
    count = len(found["x"])
    others = [array.size for meaning, array in found.items() if meaning in ("time", "replica")]
    if count - 1 in shape and shape.count(count) <= others.count(count):
        edges, (_, name) = found.pop("x"), axes["x"][0]
        found |= {"left": edges[:-1], "right": edges[1:]}
        axes |= {side: [(count - 1, name)] for side in ("left", "right")}


def _advice(
    lengths: list[int], vectors: Mapping[str, int], has_times: bool, request: Request
) -> str:
    """Return the end of the error message for an array of values with an unidentified axis: which
    option to give if the axis is the time, and which if it counts random runs.
    """
    fitting = [name for name, length in vectors.items() if length in lengths]
    advice = (
        "" if has_times else f". If that axis is the time, give --time-from {[*fitting, 'NAME'][0]}"
    )
    if "replica" in request.vocabulary:
        advice += ". If that axis counts independent random runs, give --replicas"
    return advice
