"""The one decorator for numba kernels."""

import hashlib
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent.parent
_OWN_IMPORT = re.compile(r"^from pedgui\.([\w.]+) import", re.MULTILINE)
# Without `nnan` and `ninf`: infinity marks unreachable cells and NaN absent people.
_OPTIONS = {
    "fastmath": {"nsz", "arcp", "contract"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and cache on disk."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that creates no arrays. It counts no references, which hot loops feel."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A lean helper, pasted into the kernels that call it. From Python it runs as plain Python.

    Having no entry from Python, which would unpack every tuple of arrays, it compiles sooner.
    """
    register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function)
    return function


def _compile(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    if hasattr(compiled, "_cache"):
        try:
            compiled._cache = _SourceKeyedCache(function)
        except RuntimeError:  # no writable folder: compile in every process
            return cast(Function, compiled)
    return cast(Function, compiled)


class _SourceKeyedCache(caching.FunctionCache):
    """numba watches only a kernel's own file; this also watches the files that it imports."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = caching.IndexDataCacheFile(
            cache_path=self._cache_path,
            filename_base=self._impl.filename_base,
            source_stamp=_digest(Path(sys.modules[function.__module__].__file__ or os.devnull)),
        )


@cache
def _digest(source: Path) -> str:
    """Hash a module with the kernels, named tuples and `constants.py` files that it reaches."""
    seen: set[Path] = set()
    waiting = [source, Path(__file__)]
    while waiting:
        path = waiting.pop()
        if path not in seen and path.is_file():
            seen.add(path)
            names = _OWN_IMPORT.findall(_source(path))
            waiting += [_PACKAGE / f"{name.replace('.', '/')}.py" for name in names]
    return hashlib.sha256("".join(sorted(map(_source, seen))).encode()).hexdigest()


@cache
def _source(path: Path) -> str:
    """The text of a module that can end up in compiled code; otherwise nothing."""
    text = path.read_text(encoding="utf-8")
    compiled = any(word in text for word in ("base.jit", "NamedTuple", "numba"))
    return text if compiled or path.name == "constants.py" else ""
