"""Arrays of several shapes as the columns of one table: which axis of the values is which."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files.request import MOMENTS, Request

Axes = list[tuple[int, str]]
"""The length of each axis, and its name or an empty string."""
_PLACES = ("x", "left", "right", "pivot")


def as_rows(
    found: dict[str, Any],
    axes: dict[str, Axes],
    source: str,
    request: Request,
    vectors: Mapping[str, int],
) -> tuple[dict[str, Floats], dict[str, NDArray[np.bool_]], list[str]]:
    """Spread masked arrays, given by their meaning, into columns of one length.

    Return the columns, the rows that are missing in each, and words for an axis that has been
    flattened with no meaning. ``vectors`` has the lengths of the file's unused vectors, by name.
    """
    main = next(each for each in ("value", "x", "left", *MOMENTS) if each in found)
    shape = np.atleast_1d(found[main]).shape
    shapes = ", ".join(f"{meaning} {each.shape}" for meaning, each in found.items())
    misfit = InputError(f"{source}: the shapes do not fit together: {shapes}")
    if any(found[it].shape != found[main].shape for it in ("volume", *MOMENTS) if it in found):
        raise misfit
    if request.sizes and len(shape) > 1:
        for meaning in set(_PLACES) & request.sizes.columns.keys():
            found[meaning] = np.ma.array(request.sizes.columns[meaning])
            axes[meaning] = [(request.sizes.length, "")]
    _split_edges(found, axes, shape)
    spread, taken = {}, dict[int, str]()
    for meaning in sorted(found, key=lambda each: each not in ("time", "replica")):
        array = found[meaning]
        if array.shape != shape and array.ndim:
            kind = "x" if meaning in _PLACES else "time" if meaning == "step" else meaning
            free = [at for at, size in enumerate(shape) if (size,) == array.shape]
            free = [at for at in free if taken.get(at, kind) == kind]
            named = [at for at in free if axes[main][at] == axes[meaning][0] and axes[main][at][1]]
            if len(free := named or free) > 1:
                raise InputError(
                    f"{source}: the values form a square, so its sides cannot be told apart"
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
    if any(found[it].shape == shape for it in ("time", "replica") if it in found):
        others = others if "x" in taken.values() else []
    if others and request.has_replicas and "replica" not in found:
        lengths = [length if at in others else 1 for at, length in enumerate(shape)]
        spread["replica"], others = np.ma.arange(np.prod(lengths), dtype=float).reshape(lengths), []
    if others and ("x" in taken.values() or request.moments is not None):
        advice = _advice([shape[at] for at in others], vectors, "time" in found, request)
        raise InputError(f"{source}: nothing says what the values' other axis is: {shapes}{advice}")
    rows = {it: np.broadcast_to(each.data, shape).ravel() for it, each in spread.items()}
    missing = {
        meaning: np.broadcast_to(each.mask, shape).ravel()
        for meaning, each in spread.items()
        if np.ma.is_masked(each)
    }
    return rows, missing, [f"the axis of length {shape[at]}" for at in others]


def _split_edges(found: dict[str, Any], axes: dict[str, Axes], shape: tuple[int, ...]) -> None:
    """Replace an x that has one entry more than the values by left and right edges."""
    if "x" not in found or found["x"].ndim != 1 or "left" in found:
        return
    count = len(found["x"])
    others = [each.size for meaning, each in found.items() if meaning in ("time", "replica")]
    if count - 1 in shape and shape.count(count) <= others.count(count):
        edges, (_, name) = found.pop("x"), axes["x"][0]
        found |= {"left": edges[:-1], "right": edges[1:]}
        axes |= {side: [(count - 1, name)] for side in ("left", "right")}


def _advice(
    lengths: list[int], vectors: Mapping[str, int], has_times: bool, request: Request
) -> str:
    fitting = [name for name, length in vectors.items() if length in lengths]
    advice = "" if has_times else f". If it is the time, give --time-from {[*fitting, 'NAME'][0]}"
    if "replica" in request.vocabulary:
        advice += ". If it counts independent random runs, give --replicas"
    return advice
