"""Validate the library's arguments. Each error is a ValueError that names the argument at issue."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


def reals(name: str, value: object) -> Floats:
    """Return ``value`` as a float64 array.

    Raise ValueError for what NumPy would quietly reinterpret: text, complex numbers or masked
    entries.
    """
    if type(value) is np.ndarray and value.dtype == np.float64:
        return value
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iufO" and value is not None and not np.ma.is_masked(value):
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be real and within the range of a float, got {value!r:.60}")


def require(name: str, values: Floats, allowed: NDArray[np.bool_], expected: str) -> Floats:
    """Validate the array argument called ``name``, and return its ``values`` unchanged.

    ``allowed`` says which entries are valid. If any is not, raise a ValueError that quotes the
    first such entry, and says what was ``expected``.
    """
    if not allowed.all():
        raise ValueError(f"{name} must be {expected}, got {values[~allowed].flat[0]}")
    return values


def positive(name: str, value: object) -> Floats:
    values = reals(name, value)
    return require(name, values, values > 0, "in (0, inf]")


def non_negative(name: str, value: object) -> Floats:
    values = reals(name, value)
    return require(name, values, values >= 0, "in [0, inf]")


def time(tau: ArrayLike, *, below_one: bool = False) -> Floats:
    """Return the times τ as an array, or raise ValueError unless all lie in [0, 1].

    With ``below_one``, τ = 1 is refused too.
    """
    values = reals("tau", tau)
    if below_one:
        return require("tau", values, (values >= 0) & (values < 1), "in [0, 1)")
    return require("tau", values, (values >= 0) & (values <= 1), "in [0, 1]")


def positive_number(name: str, value: object) -> float:
    values = positive(name, value)
    if values.ndim:
        raise ValueError(f"{name} must be one number, got shape {values.shape}")
    return float(values)


def whole_number(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, got {value!r}")
    return int(value)


def points(name: str, value: ArrayLike) -> Floats:
    """Return coordinates as a float64 array, or raise ValueError unless they form a flat list."""
    values = reals(name, value)
    if values.ndim != 1:
        raise ValueError(f"{name} must be a flat sequence of points, got shape {values.shape}")
    return values


def broadcast(**named: Floats) -> tuple[Floats, ...]:
    """Broadcast the named arrays to one shape, or raise ValueError with each name and shape."""
    try:
        return tuple(np.broadcast_arrays(*named.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in named.items())
        raise ValueError(
            f"the arguments must have shapes that broadcast together, got {shapes}"
        ) from None


def unwrap(values: Floats) -> float | Floats:
    """Return a zero-dimensional array as a plain float, and any other array as it is."""
    return values if np.ndim(values) else float(values)
