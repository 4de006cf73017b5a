"""Passes pedgui's named tuples by address. Those of other programs are left to numba.

numba passes each part of each array as an argument of its own: some 700 for a step of a model, at
every call of a helper. Writing those out and removing them again was most of a compile.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba.core import boxing, cgutils, datamodel, types
from numba.core.datamodel import models
from numba.core.pythonapi import NativeValue, unbox
from numba.core.types import containers
from numba.core.types.containers import BaseNamedTuple, BaseTuple

_GENERATOR = types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")


class Address(NamedTuple):
    """Where a tuple lies, in memory that does not change while the function runs."""

    outermost: Any  # a pointer that is valid throughout the function
    path: tuple[int, ...] = ()  # the field's number at each depth

    def field(self, number: int) -> "Address":
        """The address of one of the tuple's fields."""
        return Address(self.outermost, (*self.path, number))

    def pointer(self, builder: Any) -> Any:
        """The address as an LLVM value."""
        if not self.path:
            return self.outermost
        return cgutils.gep_inbounds(builder, self.outermost, 0, *self.path)

    def load(self, builder: Any) -> Any:
        """The value, which remembers its address. LLVM drops the load if only that is used."""
        value = builder.load(self.pointer(builder))
        value.address = self
        return value


def is_by_address(kind: Any) -> bool:
    """Whether a numba type is one of pedgui's named tuples."""
    return isinstance(kind, BaseNamedTuple) and kind.instance_class.__module__.startswith("pedgui.")


class _ByAddress(models.DataModel):
    def get_argument_type(self) -> Any:
        return self.get_value_type().as_pointer()

    def as_argument(self, builder: Any, value: Any) -> Any:
        if address := getattr(value, "address", None):
            return address.pointer(builder)
        return cgutils.alloca_once_value(builder, value)

    def from_argument(self, builder: Any, value: Any) -> Any:
        return Address(value).load(builder)


class _MixedFields(_ByAddress, models.TupleModel):
    pass


class _EqualFields(_ByAddress, models.UniTupleModel):
    pass


def _unbox(kind: Any, source: Any, unboxing: Any) -> Any:
    """Fill the tuple in place, from the Python object by whose types the kernel was chosen."""
    if not is_by_address(kind):
        return boxing.unbox_tuple(kind, source, unboxing)
    builder, python = unboxing.builder, unboxing.pyapi
    lean = not unboxing.context.enable_nrt
    adapt = python.numba_array_adaptor if lean else python.nrt_adapt_ndarray_from_python
    cleanups: list[Callable[[], None]] = []

    def fill(kind: Any, source: Any, address: Address) -> Any:
        """Returns whether it failed."""
        if is_by_address(kind):
            failed = cgutils.false_bit
            for number, field in enumerate(kind):
                item = python.tuple_getitem(source, number)
                failed = builder.or_(failed, fill(field, item, address.field(number)))
            return failed
        if type(kind) is types.Array:
            code = adapt(source, builder.bitcast(address.pointer(builder), python.voidptr))
            return cgutils.is_not_null(builder, code)
        native = unboxing.unbox(kind, source)
        builder.store(native.value, address.pointer(builder))
        cleanups.extend([native.cleanup] if native.cleanup else [])
        return native.is_error

    def clean_up() -> None:
        for cleanup in reversed(cleanups):
            cleanup()

    address = Address(cgutils.alloca_once(builder, unboxing.context.get_value_type(kind)))
    failed = fill(kind, source, address)
    with builder.if_then(failed, likely=False):
        python.err_set_string("PyExc_TypeError", f"A {kind.instance_class.__name__} is unreadable.")
    return NativeValue(address.load(builder), is_error=failed, cleanup=clean_up)


def promise_constant(argument: ir.Argument, size: int, alignment: int) -> None:
    """Tell LLVM that no store changes this tuple, so that it reads the fields before a loop."""
    argument.add_attribute("noalias")
    argument.attributes._known = {**argument.attributes._known, "readonly": False}
    argument.add_attribute("readonly")
    argument.attributes.dereferenceable = size
    argument.attributes.align = alignment


def _register(family: Any, ours: Any, theirs: Any) -> None:
    def model(manager: Any, kind: Any) -> Any:
        return (ours if is_by_address(kind) else theirs)(manager, kind)

    def quick_hash(kind: Any) -> int:
        """numba's goes through all fields, at each look-up of a type."""
        return hash(kind.name if is_by_address(kind) else kind.key)

    unbox(family)(_unbox)
    family.__hash__ = quick_hash
    datamodel.default_manager.register(family, model)


def type_of(value: Any, otherwise: Callable[[Any], Any]) -> Any:
    """A value's numba type. numba asks all its own classes about each new class of tuple,
    and about a random generator at every call.
    """
    if isinstance(value, np.random.Generator):
        return _GENERATOR
    if isinstance(value, tuple) and type(value).__module__.startswith("pedgui."):
        fields = [type_of(item, otherwise) for item in value]
        return BaseTuple.from_types(fields, type(value))
    return otherwise(value)


def register() -> None:
    """Make numba pass the tuples by address from now on."""
    _register(containers.NamedTuple, _MixedFields, models.TupleModel)
    _register(containers.NamedUniTuple, _EqualFields, models.UniTupleModel)
