"""Puts the shorter lowering and the libraries into numba's compiler."""

import gc
from collections.abc import Callable
from functools import cache
from types import CodeType
from typing import Any

import numba
from numba.core import compiler, typed_passes, types, untyped_passes
from numba.core.compiler_machinery import register_pass
from numba.core.typing.templates import AbstractTemplate, infer_global

from pedgui.base.compiler.libraries import HelperLibrary, KernelLibrary
from pedgui.base.compiler.lowering import ShortLowering
from pedgui.base.compiler.operators import RememberingContext, fits_int64
from pedgui.base.compiler.tuples import type_of


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "pedgui_lowering"
    lowering_class = ShortLowering

    def run_pass(self, state: Any) -> bool:
        is_helper = state.flags.no_cpython_wrapper
        library = HelperLibrary if is_helper else KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.flags.no_compile = is_helper
        super().run_pass(state)
        if is_helper:
            # numba files it under its entry from Python, which any new built-in can stand for.
            state.cr = state.cr._replace(cfunc=[].copy)
            state.targetctx.insert_user_function(state.cr.cfunc, state.cr.fndesc, [state.library])
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Typing(typed_passes.NopythonTypeInference):
    _name = "pedgui_typing"

    def run_pass(self, state: Any) -> bool:
        context, state.typingctx = state.typingctx, RememberingContext(state.typingctx)
        try:
            return bool(super().run_pass(state))
        finally:
            state.typingctx = context


class Compiler(compiler.CompilerBase):
    """Compiles a kernel or a helper."""

    def define_pipelines(self) -> list[Any]:
        """numba's passes, less those that would find nothing to do."""
        ours = {typed_passes.NativeLowering: _Lowering, typed_passes.NopythonTypeInference: _Typing}
        idle = []
        if not self.state.flags.nrt:  # so it has no comprehensions, nor arithmetic on whole arrays
            idle.append(typed_passes.NopythonRewrites)
            if not any(isinstance(it, CodeType) for it in self.state.func_id.code.co_consts):
                idle.append(untyped_passes.InlineClosureLikes)
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (ours.get(step, step), text) for step, text in pipeline.passes if step not in idle
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, func: Callable[..., Any]) -> Any:
        """Compile with the garbage collector at rest, as it would search the same objects often."""
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(func)
        finally:
            if collecting:
                gc.enable()


def make_kernel(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """numba's dispatcher for a function that Python calls."""
    kernel = numba.njit(pipeline_class=Compiler, **options)(function)
    if usual := getattr(kernel, "typeof_pyval", None):  # none under NUMBA_DISABLE_JIT

        def typeof_pyval(value: Any) -> Any:
            kind = type_of(value, usual)
            kernel._types_active_call.add(kind)  # the caller holds no reference to it
            return kind

        kernel.typeof_pyval = typeof_pyval
    return kernel


def _widened(kinds: tuple[Any, ...]) -> tuple[Any, ...]:
    """Whole numbers as int64, as any sum would make them, so that a helper is compiled once."""
    return tuple(types.int64 if fits_int64(kind) else kind for kind in kinds)


def register_helper(function: Callable[..., Any], options: dict[str, Any]) -> None:
    """Let kernels call a function. numba would compile it again for each kind of caller."""

    @cache
    def dispatcher() -> Any:
        return numba.njit(pipeline_class=Compiler, no_cpython_wrapper=True, **options)(function)

    class Template(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, args: Any, kws: Any) -> Any:
            return types.Dispatcher(dispatcher()).get_call_type(self.context, _widened(args), kws)

        def get_impl_key(self, sig: Any) -> Any:
            return dispatcher().get_overload(sig.args)

    infer_global(function, types.Function(Template))
