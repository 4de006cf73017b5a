"""Makes a vector of LLVM's a type of numba's."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from llvmlite import ir
from numba.core import types
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

Function = TypeVar("Function", bound=Callable[..., Any])

WIDTH = 8
_NARROW_TO_WIDE = (types.boolean, types.int32, types.float32, types.float64)


class VectorType(types.Type):
    """Eight of one of the types in `_NARROW_TO_WIDE`."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


class Instruction(NamedTuple):
    """How a function is compiled."""

    #: From the arguments' types, those of the result and of the arguments as `emit` wants them.
    #: None if the function does not take such arguments.
    typed: Callable[..., tuple[Any, ...] | None]
    #: From LLVM's builder, the result's LLVM type and the arguments, the result.
    emit: Callable[..., Any]


@register_model(VectorType)
class _InRegister(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.dtype].get_value_type(), WIDTH))


def common_type(*kinds: Any) -> VectorType | None:
    """The vector type that operands are converted to; None unless there is a vector among them."""
    dtypes = [kind.dtype for kind in kinds if isinstance(kind, VectorType)]
    if not dtypes or not all(
        isinstance(k, VectorType | types.Number | types.Boolean) for k in kinds
    ):
        return None
    dtypes += [types.float32 for kind in kinds if isinstance(kind, types.Float)]
    dtypes += [types.int32 for kind in kinds if isinstance(kind, types.Integer)]
    return VectorType(max(dtypes, key=_NARROW_TO_WIDE.index))


def register(function: Callable[..., Any], instruction: Instruction, *takes: Any) -> None:
    """Let kernels call a function, with arguments of the classes of types in `takes`."""

    class Template(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            kinds = None if keywords else instruction.typed(*map(unliteral, arguments))
            return kinds and kinds[0](*kinds[1:])

    @lower_builtin(function, *takes)
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]
        result = instruction.emit(builder, context.get_value_type(signature.return_type), *values)
        return context.get_dummy_value() if result is None else result

    infer_global(function, types.Function(Template))


def compiled_as(instruction: Instruction) -> Callable[[Function], Function]:
    """A decorator: kernels use the instruction, and plain Python the function itself."""

    def decorate(function: Function) -> Function:
        register(function, instruction, VarArg(types.Any))
        return function

    return decorate


def numbers(values: Any) -> ir.Constant:
    """A constant vector of int32."""
    return ir.Constant(ir.VectorType(ir.IntType(32), len(values)), list(values))


@lower_cast(types.Number, VectorType)
@lower_cast(types.Boolean, VectorType)
def _repeat(context: Any, builder: Any, given: Any, wanted: VectorType, value: Any) -> Any:
    empty = ir.Constant(context.get_value_type(wanted), None)
    number = context.cast(builder, value, given, wanted.dtype)
    first = builder.insert_element(empty, number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, numbers([0] * WIDTH))


@lower_cast(VectorType, VectorType)
def _convert(context: Any, builder: Any, given: VectorType, wanted: VectorType, value: Any) -> Any:
    if given.dtype == types.boolean:
        conversion = "zext" if wanted.dtype == types.int32 else "uitofp"
    elif given.dtype == types.int32:
        conversion = "sitofp"
    else:
        conversion = "fpext" if wanted.dtype == types.float64 else "fptrunc"
    return getattr(builder, conversion)(value, context.get_value_type(wanted))
