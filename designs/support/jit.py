"""Typed access to numba, with the options that every kernel shares."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from designs.support.compiling import note_compiling

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, keep the machine code on disk, and run without the GIL."""
    compiled = numba.njit(nogil=True)(function)
    # With no writable folder, or a numba whose internals have changed, each process compiles.
    with suppress(Exception):
        from designs.support.kernel_cache import KernelCache

        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


class _Reporter(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        note_compiling(True)

    def on_end(self, _event: object) -> None:
        note_compiling(False)


event.register("numba:compile", _Reporter())  # Loading from the cache is no such event.


def warn_of_plain_kernel(job: str, error: Exception) -> None:
    """Say that hand-written LLVM failed, so that a slower kernel does the `job`."""
    warnings.warn(
        f"the fast {job} kernel does not work with numba {numba.__version__} "
        f"({type(error).__name__}); using a plain one, which gives the same results more slowly",
        RuntimeWarning,
        stacklevel=2,
    )


@kernel
def popcount(word: Any) -> int:
    """The set bits of a 64-bit word. LLVM knows this idiom, and emits one instruction for it."""
    pairs, nibbles = np.uint64(0x3333333333333333), np.uint64(0x0F0F0F0F0F0F0F0F)
    bits = np.uint64(word)
    bits -= bits >> np.uint64(1) & np.uint64(0x5555555555555555)
    bits = (bits & pairs) + (bits >> np.uint64(2) & pairs)
    bits = bits + (bits >> np.uint64(4)) & nibbles
    return int(np.int64(bits * np.uint64(0x0101010101010101) >> np.uint64(56)))
