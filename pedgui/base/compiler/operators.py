"""Quicker typing of the commonest calls.

numba works out the type of each sum, comparison and indexing anew, and compiles a function of its
own for `int`, `min` and `max`.
"""

import operator
from typing import Any

from numba.core import types
from numba.core.types.misc import unliteral

_SCALARS = (types.Number, types.Boolean)
_known: dict[tuple[Any, ...], Any] = {}


def function_of(kind: Any) -> Any:
    """The Python function that a numba type stands for, or None."""
    return kind.typing_key if type(kind) is types.Function else None


def fits_int64(kind: Any) -> bool:
    """Whether a numba type is a whole number that int64 can hold."""
    return isinstance(kind, types.Integer) and kind != types.uint64


def simple_call(called: Any, arguments: Any) -> Any:
    """The signature of `int` of a real, or of `min` or `max` of two int64. None for other calls."""
    kinds = tuple(map(unliteral, arguments))
    if called is int and len(kinds) == 1 and isinstance(kinds[0], types.Float):
        return types.int64(*kinds)
    if (called is min or called is max) and len(kinds) == 2 and types.int64 in kinds:
        return types.int64(types.int64, types.int64) if all(map(fits_int64, kinds)) else None
    return None


class RememberingContext:
    """Stands in for numba's typing context."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        """The signature of a call. One that gives an array depends on the caller's options."""
        called = function_of(function)
        if not keywords and (signature := simple_call(called, arguments)):
            return signature
        if keywords or getattr(called, "__module__", None) != operator.add.__module__:
            return self._context.resolve_function_type(function, arguments, keywords)
        key = (called, *arguments)
        if (signature := _known.get(key)) is None:
            signature = self._context.resolve_function_type(function, arguments, keywords)
            plain = called is operator.getitem or all(isinstance(a, _SCALARS) for a in arguments)
            if plain and signature and isinstance(signature.return_type, _SCALARS):
                _known[key] = signature
        return signature
