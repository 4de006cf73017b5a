"""The decorators for numba kernels."""

import os
import warnings
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from pedgui.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without `nnan` and `ninf`: infinity marks unreachable cells and NaN absent people.
_OPTIONS = {
    "fastmath": {"nsz", "arcp", "contract"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_INLINED = {"_nrt": False, "forceinline": True, **_OPTIONS}
_COMPILER_REVISION = 2  # raise it when `compiler` or `simd` makes other code, so none is reused


def _quick_compiler() -> ModuleType | None:
    """None where numba's own must do. That gives the same kernels, in twice the time."""
    if numba.version_info.short != (0, 68) or os.environ.get("PEDGUI_PLAIN_NUMBA"):
        return None
    try:
        from pedgui.base.compiler import pipeline, tuples

        tuples.register()
    except Exception as error:  # numba's private parts may change in any way
        warnings.warn(f"Kernels will compile slowly with this numba: {error!r}", stacklevel=1)
        return None
    return pipeline


_QUICK = _quick_compiler()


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
    if _QUICK:
        _QUICK.register_helper(function, _INLINED)
    else:
        register_jitable(**_INLINED)(function)
    return function


def _compile(function: Function, **options: Any) -> Function:
    options = {"nogil": True, **_OPTIONS, **options}
    compiled = _QUICK.make_kernel(function, options) if _QUICK else numba.njit(**options)(function)
    if hasattr(compiled, "_cache"):  # not so under NUMBA_DISABLE_JIT
        compiled._cache = KernelCache(
            function, (options, _INLINED, bool(_QUICK), _COMPILER_REVISION)
        )
    return cast(Function, compiled)
