"""A hash of everything that ends up in a kernel's machine code, and of nothing else."""

import dis
import hashlib
import sys
from collections.abc import Iterator
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.types.abstract import Type
from numba.core.types.containers import BaseTuple, List, ListType

_LIBRARIES = ("numba", "numpy", "llvmlite")  # their versions stand for their code
_CACHE, _EXTENDED_ARG, _LOAD_GLOBAL = map(dis.opmap.get, ("CACHE", "EXTENDED_ARG", "LOAD_GLOBAL"))
_CONSTANTS = frozenset(dis.hasconst)
_ATTRIBUTE_LOADS = dis.opmap["LOAD_ATTR"], dis.opmap.get("LOAD_METHOD")
_ATTRIBUTE_FLAGS = int(sys.version_info >= (3, 12))  # low bits of their argument


def kernel_key(*parts: object) -> str:
    """The hash of functions, argument types and plain values, in hexadecimal.

    A function stands for its instructions, its defaults, and the constants, enums, named tuples
    and functions that it names, in whichever module. Comments, docstrings and lines do not count.
    """
    return hashlib.sha256("\n".join(_describe(parts, set())).encode()).hexdigest()


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(value, Type):
        yield from _describe_type(value, seen)
    elif isinstance(value, FunctionType):
        yield from _describe_function(value, seen)
    elif isinstance(value, type):
        yield f"{value.__module__}.{value.__qualname__}"
        if issubclass(value, Enum):
            yield repr([(name, member.value) for name, member in value.__members__.items()])
        elif issubclass(value, tuple):
            fields = [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
            yield from _describe(fields, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, dict):
        yield from _describe(sorted(value.items()), seen)
    elif isinstance(value, set | frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, tuple | list):
        yield f"{len(value)} in {type(value).__name__}{getattr(value, '_fields', '')}"
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif hasattr(value, "__wrapped__"):  # another kernel, or an intrinsic
        yield from _describe((value.__wrapped__, getattr(value, "targetoptions", None)), seen)
    else:
        yield repr(value)


def _describe_type(argument: Any, seen: set[FunctionType]) -> Iterator[str]:
    """numba's name for a type leaves out a named tuple's fields and an enum's values."""
    yield str(argument)
    yield from _describe(getattr(argument, "instance_class", None), seen)
    if isinstance(argument, BaseTuple):
        yield from _describe(tuple(argument.types), seen)
    elif isinstance(argument, List | ListType):
        yield from _describe(argument.dtype, seen)


def _describe_function(function: FunctionType, seen: set[FunctionType]) -> Iterator[str]:
    yield f"{function.__module__}.{function.__qualname__}"
    if function in seen or function.__module__.partition(".")[0] in _LIBRARIES:
        return
    seen.add(function)
    instructions, names = _read(function.__code__)
    yield instructions
    yield from _describe((function.__defaults__, function.__kwdefaults__), seen)
    yield from _describe([cell.cell_contents for cell in function.__closure__ or ()], seen)
    for name, *attributes in names:
        value = function.__globals__.get(name)
        for attribute in attributes:
            if isinstance(value, ModuleType):
                value = getattr(value, attribute, None)
        yield from _describe(value, seen)


@cache
def _read(code: CodeType) -> tuple[str, list[list[str]]]:
    """The instructions as text, and each global that they load with the attributes taken of it.

    `dis.get_instructions` would take a twentieth of a short run.
    """
    lines = [repr((code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_names))]
    names: list[list[str]] = []
    dotted: list[str] = []
    high = 0
    for operation, low in zip(code.co_code[::2], code.co_code[1::2], strict=True):
        if operation in (_CACHE, _EXTENDED_ARG):
            high = (high | low) << 8 if operation == _EXTENDED_ARG else high
            continue
        number, high = high | low, 0
        argument = code.co_consts[number] if operation in _CONSTANTS else number
        if isinstance(argument, CodeType):
            argument, inner = _read(argument)
            names += inner
        elif isinstance(argument, frozenset):
            argument = sorted(map(repr, argument))
        lines.append(f"{operation} {argument!r}")
        if operation == _LOAD_GLOBAL:
            dotted = [code.co_names[number >> 1]]
            names.append(dotted)
        elif operation in _ATTRIBUTE_LOADS:
            dotted.append(code.co_names[number >> _ATTRIBUTE_FLAGS])
        else:
            dotted = []
    return "\n".join(lines), names
