"""Compilation with Numba.

A compiled function may call only functions of its own file: Numba's disk cache does not notice
changes elsewhere.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def compiled(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    try:
        dispatcher = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # no writable place for the cache: compile in every process
        dispatcher = numba.njit(nogil=True)(function)
    return cast(Callable[Parameters, Result], dispatcher)
