"""Decorators that compile the library's inner loops with Numba.

A compiled function may call only functions of its own file and single processor instructions:
Numba's disk cache does not notice changes elsewhere.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import ParamSpec, TypeVar, cast

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def compiled(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Compile a function with Numba at its first call, and keep the machine code on disk."""
    import numba

    dispatcher = numba.njit(function)
    # With no writable folder, or a Numba whose cache works differently, every process compiles.
    with suppress(RuntimeError, ImportError, AttributeError):
        from geomatch.jit_cache import SturdyCache

        dispatcher._cache = SturdyCache(function)
    return cast(Callable[Parameters, Result], dispatcher)


def leaf(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Compile a function that allocates nothing, and that only other compiled functions call.

    Numba then need not count references to the function's arrays, which can cost more than
    a short function's own work.
    """
    import numba

    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[Parameters, Result], numba.njit(**options)(function))


def deferred(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Compile a function that only Python calls, and put off importing Numba until it is called."""
    dispatcher = cache(lambda: compiled(function))

    @wraps(function)
    def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        return dispatcher()(*arguments, **keywords)

    return call
