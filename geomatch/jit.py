"""Compilation with Numba.

A compiled function may call only functions of its own file and single processor instructions:
Numba's disk cache does not notice changes elsewhere.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar, cast

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def compiled(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    import numba

    try:
        dispatcher = numba.njit(cache=True)(function)
    except RuntimeError:  # no writable place for the cache: compile in every process
        dispatcher = numba.njit(function)
    return cast(Callable[Parameters, Result], dispatcher)


def leaf(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """A helper of compiled functions that allocates nothing.

    Numba then need not count references to its arrays, which costs more than a short function.
    """
    import numba

    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[Parameters, Result], numba.njit(**options)(function))


def deferred(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """``compiled``, for a function that only Python calls. Numba is loaded at the first call."""
    dispatcher = cache(lambda: compiled(function))

    @wraps(function)
    def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        return dispatcher()(*arguments, **keywords)

    return call
