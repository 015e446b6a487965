"""What the search kernels share. They allocate nothing: their callers pass all the memory."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from designs.support.jit import kernel, popcount

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])


def lean_kernel(function: Function) -> Function:
    """A kernel without reference counts, which outweigh its work if it takes many arrays."""
    compiled = cast(Any, kernel(function))
    compiled.targetoptions["_nrt"] = False
    return cast(Function, compiled)


def inner_kernel(function: Function) -> Function:
    """A lean kernel that only kernels call. Its wrappers for Python are slow to compile."""
    compiled = cast(Any, lean_kernel(function))
    compiled.targetoptions.update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(Function, compiled)


@inner_kernel
def below(chance: Integers, bound: int) -> int:
    """A random number from 0 to `bound` - 1. `chance[0]` is the state of the generator."""
    chance[0] = chance[0] * 6364136223846793005 + 1442695040888963407
    return int((chance[0] >> 33 & 0x7FFFFFFF) * bound >> 31)


@inner_kernel
def lowest(bits: int) -> int:
    """The position of the lowest set bit."""
    return popcount((bits & -bits) - 1) & 63
