"""Compile a kernel, or load it. Only this folder imports numba, and only once a kernel needs it."""

import gc
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

from pdptw_bench.processes.clocks import off_the_clock
from pdptw_bench.solving.kernels import cache, jit, news, parts

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

overload(jit.trailing_zeros, strict=False)(lambda word: lambda word: trailing_zeros(word))


class _Announcer(event.Listener):
    def __init__(self, subject: str) -> None:
        self._subject = subject

    def on_start(self, _: object) -> None:
        news.compiling(self._subject)

    def on_end(self, _: object) -> None:
        pass


def announced(subject: str) -> AbstractContextManager[None]:
    """Tell if numba really compiles in here, as opposed to loading its cache."""
    watch: AbstractContextManager[None]
    watch = event.install_listener("numba:compile", _Announcer(subject))
    return watch


@contextmanager
def _without_collections() -> Iterator[None]:
    """The compiler makes millions of objects that stay, and each collection would visit them."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.collect(1)  # now, and not on a solver's clock
            gc.enable()


def dispatcher_of(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """What calls the machine code for its arguments' types, and makes that code if need be."""
    dispatcher = numba.njit(nogil=True, pipeline_class=parts.KernelCompiler, **_OPTIONS)(kernel)
    if dispatcher is kernel:  # numba's own settings have turned it off
        return kernel
    if folder := cache.folder_of(kernel):
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = users_folder
    compile_or_load, subject = dispatcher.compile, news.subject_of(kernel)

    def compile_in_turn(signature: Any) -> Any:
        turn = cache.guarded(folder, lambda: news.compiling(subject)) if folder else nullcontext()
        with (
            off_the_clock(),
            global_compiler_lock,
            turn,
            announced(subject),
            _without_collections(),
        ):
            while jit.parts:
                parts.register(*jit.parts.pop())
            try:
                return compile_or_load(signature)
            except OSError:  # such as a full disk under the cache
                if tuple(signature) not in dispatcher.overloads:
                    raise
                return compile_or_load(signature)

    dispatcher.compile = compile_in_turn
    function: Callable[..., Any] = dispatcher
    return function
