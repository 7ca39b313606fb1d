"""Teach numba the parts of kernels, without making machine code for each of them.

A part is a function marked `@inline` or `@routine`. With `register_jitable` numba optimises and
assembles every part, and again inside each caller, and inside each of theirs. That takes two thirds
of the time to compile. Here a part stays LLVM's intermediate code until a kernel is made of it.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite.binding import Linkage
from numba.core import codegen, compiler, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _KernelLibrary(codegen.JITCodeLibrary):
    """A library of code that is optimised only once, as a whole.

    It skips numba's earlier passes, which prune reference counts, since kernels have none.
    """

    def _optimize_functions(self, module: Any) -> None:
        """Set the module's data layout, and skip numba's optimisation of each function."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Run LLVM's module passes once over the whole library."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _KernelCompiler(compiler.Compiler):
    """Numba's compiler pipeline, changed to compile into a `_KernelLibrary`."""

    def compile_extra(self, function: Any) -> Any:
        """Compile a function into a new `_KernelLibrary` whose object code can be cached."""
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _PartLibrary(_KernelLibrary):
    """A library that holds a part as intermediate code, neither optimised nor assembled."""

    def _optimize_final_module(self) -> None:
        """Do nothing, since a part is optimised with the kernel that calls it."""
        pass

    def _finalize_final_module(self) -> None:
        """Make the part's functions linkable into many kernels, and generate no machine code."""
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = "linkonce_odr"  # or numba would do this on a copy
        self._finalized = True


OPTIONS = {"pipeline_class": _KernelCompiler, "_nrt": False, "no_cfunc_wrapper": True}


@cache
def register(function: Callable[..., Any], inlined: bool) -> None:
    """Let kernels call a part, which is compiled once for each tuple of argument types."""

    @cache
    def compiled(argument_types: tuple[Any, ...]) -> Any:
        """Compile the part to intermediate code for these argument types."""
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt = False
        flags.error_model = "numpy"
        flags.forceinline = inlined
        typing = cpu_target.typing_context
        target = cpu_target.target_context
        library = _PartLibrary(target.codegen(), function.__qualname__)
        return compiler.compile_extra(
            typing, target, function, argument_types, None, flags, {}, library=library
        )

    class Template(AbstractTemplate):
        """Tells numba the signature of a call of the part."""

        key = staticmethod(function)

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            """Compile the part for these argument types, and return its signature."""
            assert not keywords, "the parts of kernels take no keyword arguments"
            return compiled(tuple(map(types.unliteral, arguments))).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        """Link the part into the calling code, and emit a call of it."""
        part = compiled(tuple(signature.args))
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, part.signature, arguments)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(call)
