"""Compilation with Numba.

A compiled function may call only functions of its own file and single processor instructions:
Numba's disk cache does not notice changes elsewhere.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def compiled(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    try:
        dispatcher = numba.njit(cache=True)(function)
    except RuntimeError:  # no writable place for the cache: compile in every process
        dispatcher = numba.njit(function)
    return cast(Callable[Parameters, Result], dispatcher)


def leaf(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """A helper of compiled functions that allocates nothing.

    Numba then need not count references to its arrays, which costs more than a short function.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[Parameters, Result], numba.njit(**options)(function))
