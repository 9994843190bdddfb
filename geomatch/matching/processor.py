"""Give Numba-compiled code access to single processor instructions: bit scans and prefetching.

The plain Python bodies run when the JIT is off.
"""

# Numba compares the signatures of an overload and its implementation, annotations included.
# mypy: allow-untyped-defs, allow-untyped-decorators, allow-untyped-calls

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic, overload
from numpy.typing import NDArray


def lowest_bit(word: int) -> int:
    """Return the position of the lowest set bit of a non-zero word."""
    return int(word & -word).bit_length() - 1


def highest_bit(word: int) -> int:
    """Return the position of the highest set bit of a positive word."""
    return int(word).bit_length() - 1


def unsigned(index: int) -> int:
    """Mark an index as non-negative, so that Numba omits its test for counting from the end."""
    return index


def prefetch(array: NDArray[Any], index: int) -> None:
    """Ask the processor to load an array entry into its cache. A bad index is harmless."""


@overload(lowest_bit)
def _lowest_bit(word):
    return lambda word: trailing_zeros(word)


@overload(highest_bit)
def _highest_bit(word):
    return lambda word: 63 - leading_zeros(word)


@overload(unsigned)
def _unsigned(index):
    return lambda index: types.uint64(index)


@overload(prefetch, jit_options={"_nrt": False})
def _prefetch(array, index):
    return lambda array, index: _llvm_prefetch(array, index)


@intrinsic
def _llvm_prefetch(_, array, index):
    def generate(context, builder, signature, values):
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, keep_close, data_cache = flag(0), flag(3), flag(1)
        builder.call(function, [address, for_reading, keep_close, data_cache])
        return context.get_dummy_value()

    return types.void(array, index), generate
