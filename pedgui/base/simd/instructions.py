"""The LLVM code of the vectors' functions and operators. LLVM fits it to the processor."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from pedgui.base.simd.vector_type import (
    WIDTH,
    Instruction,
    VectorType,
    common_type,
    numbers,
    register,
)

_MASK, _INTEGERS, _REALS = map(VectorType, (types.boolean, types.int32, types.float32))
_ELEMENTS = {it: it for it in (types.int32, types.float32, types.float64)} | {
    types.uint32: types.int32
}
_INT32 = ir.IntType(32)
_ALIGNMENT = 4  # bytes: no more than an element's


def _held_in(array: Any) -> VectorType:
    if array.ndim != 1 or array.layout != "C" or array.dtype not in _ELEMENTS:
        raise TypeError(f"A vector cannot be taken from {array}.")
    return VectorType(_ELEMENTS[array.dtype])


def _is_real(vector: Any) -> bool:
    return not isinstance(vector.type.element, ir.IntType)


def _call(builder: Any, name: str, kind: Any, result: Any, *arguments: Any) -> Any:
    """One of LLVM's own functions, whose name has a place for the vector's type."""
    name = name.format(f"v{WIDTH}{kind.element.intrinsic_name}")
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _address(builder: Any, kind: Any, data: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(data, [start]), kind.as_pointer())


def _load(builder: Any, kind: Any, data: Any, start: Any) -> Any:
    return builder.load(_address(builder, kind, data, start), align=_ALIGNMENT)


def _load_where(builder: Any, kind: Any, mask: Any, data: Any, start: Any, otherwise: Any) -> Any:
    arguments = _address(builder, kind, data, start), _INT32(_ALIGNMENT), mask, otherwise
    return _call(builder, "llvm.masked.load.{}.p0", kind, kind, *arguments)


def _store(builder: Any, _: Any, data: Any, start: Any, values: Any) -> None:
    builder.store(values, _address(builder, values.type, data, start), align=_ALIGNMENT)


def _store_where(builder: Any, _: Any, mask: Any, data: Any, start: Any, values: Any) -> None:
    arguments = values, _address(builder, values.type, data, start), _INT32(_ALIGNMENT), mask
    _call(builder, "llvm.masked.store.{}.p0", values.type, ir.VoidType(), *arguments)


def _gather(builder: Any, kind: Any, data: Any, indices: Any, start: Any = None) -> Any:
    """One by one. The processors' own instructions for this are seldom quicker."""
    data, vector = data if start is None else builder.gep(data, [start]), ir.Constant(kind, None)
    for place in map(_INT32, range(WIDTH)):
        index = builder.sext(builder.extract_element(indices, place), ir.IntType(64))
        vector = builder.insert_element(vector, builder.load(builder.gep(data, [index])), place)
    return vector


def _prefetch(builder: Any, _: Any, data: Any, index: Any) -> None:
    address = builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t)
    for_reading, into_every_cache, of_data = _INT32(0), _INT32(3), _INT32(1)
    signature = ir.FunctionType(ir.VoidType(), [address.type, _INT32, _INT32, _INT32])
    function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    builder.call(function, [address, for_reading, into_every_cache, of_data])


def _compare(sign: str, builder: Any, _: Any, first: Any, second: Any) -> Any:
    if not _is_real(first):
        return builder.icmp_signed(sign, first, second)
    return (builder.fcmp_unordered if sign == "!=" else builder.fcmp_ordered)(sign, first, second)


def _pick(sign: str, builder: Any, _: Any, first: Any, second: Any) -> Any:
    return builder.select(_compare(sign, builder, None, first, second), first, second)


def _combine(whole: str, real: str, builder: Any, _: Any, first: Any, second: Any) -> Any:
    return getattr(builder, real if _is_real(first) else whole)(first, second)


_add = partial(_combine, "add", "fadd")


def _moved(builder: Any, vector: Any, source: Callable[[int], int]) -> Any:
    """Each place takes the number at `source(place)`, or zero if that is negative."""
    order = [source(place) if source(place) >= 0 else WIDTH for place in range(WIDTH)]
    return builder.shuffle_vector(vector, ir.Constant(vector.type, None), numbers(order))


def _reduce(combine: Callable[..., Any], builder: Any, _: Any, vector: Any) -> Any:
    for apart in (4, 2, 1):
        vector = combine(builder, None, vector, _moved(builder, vector, apart.__xor__))
    return builder.extract_element(vector, _INT32(0))


def _running_total(builder: Any, _: Any, vector: Any) -> Any:
    for apart in (1, 2, 4):
        vector = _add(builder, None, vector, _moved(builder, vector, apart.__rsub__))
    return vector


def _of_two(at_least: Any = types.boolean, result: Any = None) -> Callable[..., Any]:
    def typed(first: Any, second: Any) -> tuple[Any, ...] | None:
        kind = common_type(first, second, at_least)
        return (result or kind, kind, kind) if kind else None

    return typed


def _of_one(kind: Any) -> tuple[Any, ...] | None:
    return (kind, kind) if isinstance(kind, VectorType) else None


zeros = Instruction(lambda: (_REALS,), lambda _, kind: ir.Constant(kind, None))
places = Instruction(lambda: (_INTEGERS,), lambda *_: numbers(range(WIDTH)))
load = Instruction(lambda array, _: (_held_in(array), array, types.intp), _load)
load_where = Instruction(
    lambda _, array, *__: (_held_in(array), _MASK, array, types.intp, _held_in(array)), _load_where
)
store = Instruction(lambda array, *_: (types.none, array, types.intp, _held_in(array)), _store)
store_where = Instruction(
    lambda _, array, *__: (types.none, _MASK, array, types.intp, _held_in(array)), _store_where
)
gather = Instruction(
    lambda array, _, *start: (_held_in(array), array, _INTEGERS, *[types.intp] * len(start)),
    _gather,
)
prefetch = Instruction(lambda array, _: (types.none, array, types.intp), _prefetch)
where = Instruction(
    lambda _, *both: (kind := common_type(_MASK, *both), _MASK, kind, kind),
    lambda builder, _, *arguments: builder.select(*arguments),
)
least = Instruction(_of_two(), partial(_pick, "<"))
greatest = Instruction(_of_two(), partial(_pick, ">"))
single = Instruction(lambda _: (_REALS, _REALS), lambda _, __, vector: vector)
sqrt = Instruction(
    _of_one, lambda builder, kind, it: _call(builder, "llvm.sqrt.{}", kind, kind, it)
)
total = Instruction(lambda kind: (kind.dtype, kind), partial(_reduce, _add))
lowest = Instruction(total.typed, partial(_reduce, least.emit))
running_total = Instruction(_of_one, _running_total)
bits_of = Instruction(
    lambda _: (types.intp, _MASK),
    lambda builder, kind, mask: builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), kind),
)
count = Instruction(
    bits_of.typed, lambda builder, *rest: builder.ctpop(bits_of.emit(builder, *rest))
)
mask_of = Instruction(
    lambda _: (_MASK, types.uint8), lambda builder, kind, bits: builder.bitcast(bits, kind)
)

_BINARY = {
    operator.add: Instruction(_of_two(types.int32), _add),
    operator.sub: Instruction(_of_two(types.int32), partial(_combine, "sub", "fsub")),
    operator.mul: Instruction(_of_two(types.int32), partial(_combine, "mul", "fmul")),
    operator.truediv: Instruction(_of_two(types.float32), partial(_combine, "", "fdiv")),
    operator.and_: Instruction(_of_two(), partial(_combine, "and_", "")),
    operator.or_: Instruction(_of_two(), partial(_combine, "or_", "")),
    operator.lt: Instruction(_of_two(result=_MASK), partial(_compare, "<")),
    operator.le: Instruction(_of_two(result=_MASK), partial(_compare, "<=")),
    operator.gt: Instruction(_of_two(result=_MASK), partial(_compare, ">")),
    operator.ge: Instruction(_of_two(result=_MASK), partial(_compare, ">=")),
    operator.eq: Instruction(_of_two(result=_MASK), partial(_compare, "==")),
    operator.ne: Instruction(_of_two(result=_MASK), partial(_compare, "!=")),
}
_BINARY[operator.iadd], _BINARY[operator.iand] = _BINARY[operator.add], _BINARY[operator.and_]

for _operator, _instruction in _BINARY.items():
    register(_operator, _instruction, VectorType, VectorType)
register(operator.invert, Instruction(_of_one, lambda builder, _, it: builder.not_(it)), VectorType)
register(
    operator.getitem,
    Instruction(
        lambda kind, _: (kind.dtype, kind, types.intp) if isinstance(kind, VectorType) else None,
        lambda builder, _, vector, place: builder.extract_element(vector, place),
    ),
    VectorType,
    types.Integer,
)
