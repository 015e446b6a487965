"""Compiled kernels on disk, safe across upgrades, processors and damage.

numba's own cache stamps only the file that defines a kernel, though code from other files is
compiled into it, and its one index is rewritten by every machine that shares the folder. Here a
file is named by all that decides its machine code, carries its own checksum, and never changes.
"""

import hashlib
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import FunctionCache

_IMPORT = re.compile(r"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.M)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(FunctionCache):  # type: ignore[misc]
    """A kernel that fails to load is compiled again, and a failure to save one is ignored."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        module = function.__module__
        python = sys.implementation.cache_tag
        self._stem = re.sub(r"[^\w.-]", "", f"{module}.{function.__qualname__}.{python}")
        # Read now, beside the import: by the first call an upgrade may have replaced the files.
        self._sources = source_digest(module)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            context.refresh()
            stored = self._path(signature, context.codegen()).read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                return self._impl.rebuild(context, pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not self._impl.check_cachable(compiled):
                return
            payload = serialize.dumps(self._impl.reduce(compiled))
            path = self._path(signature, compiled.codegen)
            partial = path.with_name(f".{uuid.uuid4().hex}.partial")
            try:
                partial.write_bytes(hashlib.sha256(payload).digest() + payload)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
            for other in path.parent.glob(f"{self._stem}-*.kernel"):
                if not other.name.startswith(f"{self._stem}-{self._sources}-"):
                    other.unlink()

    def _path(self, signature: Any, codegen: Any) -> Path:
        # numba's key holds the argument types, the processor with its features, and the closure.
        versions = numba.__version__, llvmlite.__version__, np.__version__
        options = numba.config.BOUNDSCHECK, int(numba.config.OPT)
        key = repr((self._index_key(signature, codegen), versions, options))
        return Path(self.cache_path, f"{self._stem}-{self._sources}-{_digest(key)}.kernel")


@cache
def source_digest(module: str) -> str:
    """A digest of a loaded module and of every module of ours that it imports, however deeply."""
    packages = {module.partition(".")[0], __name__.partition(".")[0]}
    reached, waiting = {module}, [module]
    while waiting:
        for name in _read(waiting.pop())[1] - reached:
            if name.partition(".")[0] in packages and name in sys.modules:
                reached.add(name)
                waiting.append(name)
    return _digest(" ".join(_read(name)[0] for name in sorted(reached)))


@cache
def _read(module: str) -> tuple[str, frozenset[str]]:
    """The digest of a module's text, and the names that its top-level imports may load."""
    text = Path(str(sys.modules[module].__file__)).read_text(encoding="utf-8")
    names = set()
    for package, members, plain in _IMPORT.findall(text):
        names |= {package, plain, *(f"{package}.{m}" for m in re.findall(r"\w+", members))}
    return _digest(text), frozenset(names)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
