"""Writes short LLVM code for what kernels do most: read a tuple's field, and index an array."""

from collections import Counter
from typing import Any

from numba.core import cgutils, ir, lowering, types
from numba.core.types.containers import BaseTuple

from pedgui.base.compiler.operators import function_of, simple_call
from pedgui.base.compiler.tuples import Address, is_by_address, promise_constant


class ShortLowering(lowering.Lower):
    """A variable that only ever names a tuple among the arguments is not stored, but looked up."""

    def init(self) -> None:
        """Find the variables that are assigned once."""
        super().init()
        blocks = self.blocks.values()
        counts = Counter(a.target.name for block in blocks for a in block.find_insts(ir.Assign))
        self._assigned_once = {name for name, count in counts.items() if count == 1}
        self._addresses: dict[str, Address] = {}

    def pre_lower(self) -> None:
        """Give each such variable its address, as blocks are not lowered in the order they run."""
        super().pre_lower()
        if self.generator_info is not None:  # it outlives its arguments
            return
        waiting = [
            assignment
            for block in self.blocks.values()
            for assignment in block.find_insts(ir.Assign)
            if assignment.target.name in self._assigned_once
            and is_by_address(self.typeof(assignment.target.name))
        ]
        while found := {a.target.name: at for a in waiting if (at := self._address_assigned(a))}:
            self._addresses |= found
            waiting = [a for a in waiting if a.target.name not in found]
        if not self.fndesc.inline:
            for kind, value in zip(self.fndesc.argtypes, self.fnargs, strict=True):
                if is_by_address(kind):
                    size = self.context.get_abi_sizeof(value.type)
                    alignment = self.context.get_abi_alignment(value.type)
                    promise_constant(value.address.outermost, size, alignment)

    def lower_inst(self, inst: Any) -> None:
        """The caller keeps a tuple's arrays alive, so its variables count no references."""
        if isinstance(inst, ir.Assign) and inst.target.name in self._addresses:
            return
        if isinstance(inst, ir.Del) and inst.value in self._addresses:
            return
        super().lower_inst(inst)

    def _alloca_var(self, name: str, fetype: Any) -> None:
        if name not in self._addresses:
            super()._alloca_var(name, fetype)

    def loadvar(self, name: str) -> Any:
        """A variable's value."""
        if address := self._addresses.get(name):
            return address.load(self.builder)
        return super().loadvar(name)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        """An expression's value. A field is read without the rest of its tuple."""
        address, kind = self._field(expr)
        if address is None:
            return super().lower_expr(resty, expr)
        value = self.builder.load(address.pointer(self.builder))
        self.incref(kind, value)
        return self.context.cast(self.builder, value, kind, resty)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        """The value of a call. A `simple_call` takes one instruction or two."""
        called, kinds = function_of(self.typeof(expr.func.name)), self.fndesc.calltypes[expr].args
        if expr.kws or expr.vararg or not simple_call(called, kinds):
            return super().lower_call(resty, expr)
        first, *second = map(self._cast_var, expr.args, [types.int64] * len(kinds))
        if second:
            is_first = self.builder.icmp_signed("<" if called is min else ">", first, *second)
            first = self.builder.select(is_first, first, *second)
        return self.context.cast(self.builder, first, types.int64, resty)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        """The value of `value[index]`."""
        pointer = self._number_in_array(value, index, signature)
        if pointer is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        kind = signature.args[0].dtype
        number = self.context.unpack_value(self.builder, kind, pointer)
        return self.context.cast(self.builder, number, kind, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        """Write `target[index] = value`."""
        given, taken = self.typeof(value_var.name), signature.args[-1]
        is_number = isinstance(taken, types.Number | types.Boolean)
        pointer = self._number_in_array(target_var, index_var, signature) if is_number else None
        if pointer is None:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        kind = signature.args[0].dtype
        number = self.context.cast(self.builder, self.loadvar(value_var.name), given, taken)
        number = self.context.cast(self.builder, number, taken, kind)
        return self.context.pack_value(self.builder, kind, number, pointer)

    def _address_assigned(self, assignment: Any) -> Address | None:
        value = assignment.value
        if isinstance(value, ir.Arg):
            kind = self.fndesc.argtypes[value.index]
            address = self.fnargs[value.index].address if is_by_address(kind) else None
        elif isinstance(value, ir.Var):
            address, kind = self._addresses.get(value.name), self.typeof(value.name)
        else:
            address, kind = self._field(value)
        return address if kind == self.typeof(assignment.target.name) else None

    def _field(self, expr: Any) -> tuple[Address | None, Any]:
        """The address and type of `tuple.field`; None for any other expression."""
        if isinstance(expr, ir.Expr) and expr.op == "getattr":
            owner, kind = self._addresses.get(expr.value.name), self.typeof(expr.value.name)
            if owner and expr.attr in kind.fields:
                number = kind.fields.index(expr.attr)
                return owner.field(number), kind[number]
        return None, None

    def _number_in_array(self, array: Any, index: Any, signature: Any) -> Any:
        """A pointer to the one number that whole numbers pick; None for any other indexing."""
        kind, index_kind = signature.args[:2]
        several = isinstance(index_kind, BaseTuple)
        index_kinds = tuple(index_kind) if several else (index_kind,)
        if not (
            type(kind) is types.Array
            and kind == self.typeof(array.name)
            and kind.aligned
            and isinstance(kind.dtype, types.Number | types.Boolean)
            and len(index_kinds) == kind.ndim > 0
            and all(each in (types.intp, types.uintp) for each in index_kinds)
            and not self.context.enable_boundscheck
        ):
            return None
        builder, model = self.builder, self.context.data_model_manager[kind]
        value = self.loadvar(array.name)
        shape = cgutils.unpack_tuple(builder, model.get(builder, value, "shape"))
        strides = []
        if kind.layout == "A":
            strides = cgutils.unpack_tuple(builder, model.get(builder, value, "strides"))
        given = self.loadvar(index.name)
        given = self.context.cast(builder, given, self.typeof(index.name), index_kind)
        places = cgutils.unpack_tuple(builder, given) if several else [given]
        for axis, place in enumerate(places):
            if index_kinds[axis].signed:
                from_end = builder.icmp_signed("<", place, place.type(0))
                places[axis] = builder.select(from_end, builder.add(place, shape[axis]), place)
        data = model.get(builder, value, "data")
        return cgutils.get_item_pointer2(
            self.context, builder, data, shape, strides, kind.layout, places
        )
