"""Compile a kernel, or load it: through `parts.py`, or through numba's public API if that fails."""

import functools
import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from types import CellType, FunctionType
from typing import Any

import numba

from pdptw_bench.processes.clocks import off_the_clock
from pdptw_bench.solving.kernels import cache, instructions, news  # noqa: F401

_Parts = dict[Callable[..., Any], bool]
"""The functions that kernels may call, and whether each is to be inlined."""

_njit = functools.partial(numba.njit, nogil=True, error_model="numpy")
_compiler_lock = threading.RLock()
_copies: dict[Callable[..., Any], Any] = {}

fell_back = False
"""Once `parts.py` has failed on a kernel that the public API can compile, it is not tried again."""


def announced(subject: str) -> AbstractContextManager[object]:
    """Return a context that tells the user if numba compiles in it, and not only loads a cache."""
    with suppress(ImportError, AttributeError, TypeError):
        from numba.core import event

        class Announcer(event.Listener):
            """A listener that tells the user when numba starts to compile."""

            def on_start(self, _: object) -> None:
                news.compiling(subject)

            def on_end(self, _: object) -> None:
                pass

        return event.install_listener("numba:compile", Announcer())
    return nullcontext()


@contextmanager
def _compiling(kernel: Callable[..., Any], folder: Path | None) -> Iterator[None]:
    """Let the block compile or load a kernel, one at a time and off the clock.

    The garbage collector is paused, since it would scan millions of objects that all stay alive.
    """
    subject = news.subject_of(kernel)
    turn = cache.guarded(folder, lambda: news.compiling(subject)) if folder else nullcontext()
    with off_the_clock(), _compiler_lock, turn, announced(subject), ExitStack() as afterwards:
        if gc.isenabled():
            gc.disable()
            afterwards.callback(gc.enable)
            afterwards.callback(gc.collect, 1)  # now, and not on a solver's clock
        yield


def _dispatcher(kernel: Callable[..., Any], folder: Path | None, **options: Any) -> Any:
    """Return a numba dispatcher of the kernel, which caches its code in the folder."""
    return looked_after(_njit(kernel, **options), folder)


def looked_after(dispatcher: Any, folder: Path | None) -> Any:
    """Make a numba dispatcher cache in the folder and compile off the clock, and return it.

    Its every failure to compile is then a NumbaError, which a running kernel never raises.

    Any number of threads may call this. A dispatcher is changed only once, or its second lock on
    the folder would wait for the first.
    """
    with _compiler_lock:
        if "compile" not in vars(dispatcher):
            _look_after(dispatcher, folder)
    return dispatcher


def _look_after(dispatcher: Any, folder: Path | None) -> None:
    """Turn on a dispatcher's cache, and wrap its `compile` method."""
    kernel = dispatcher.py_func
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        if folder:
            dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = users_folder
    compile_or_load = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        """Compile or load the kernel, one at a time, and make any failure a NumbaError."""
        with _compiling(kernel, folder):
            try:
                # If saving fails, as on a full disk, the second call finds the code in memory.
                with suppress(OSError):
                    return compile_or_load(signature)
                return compile_or_load(signature)
            except Exception as error:
                raise numba.NumbaError(f"{kernel.__name__} cannot be compiled") from error

    dispatcher.compile = compile_in_turn


def _with_jitted_parts(function: Callable[..., Any], parts: _Parts) -> Any:
    """Return a copy of a function, in which each part that it calls is a copy under `njit`.

    They are copies so that nothing which `parts.py` has told numba applies to them.
    """
    if function not in _copies:
        names = dict(function.__globals__)
        inlined = parts.get(function)  # None for the kernel itself
        cells = tuple(
            CellType(_jitted(cell.cell_contents, parts)) for cell in function.__closure__ or ()
        )
        copy = FunctionType(function.__code__, names, None, function.__defaults__, cells)
        _copies[function] = copy if inlined is None else _njit(copy, forceinline=inlined)
        names.update({name: _jitted(value, parts) for name, value in names.items()})
    return _copies[function]


def _jitted(value: object, parts: _Parts) -> object:
    """Return the jitted copy of a value that is a part, and any other value as it is."""
    is_part = isinstance(value, FunctionType) and value in parts
    return _with_jitted_parts(value, parts) if is_part else value  # type: ignore[arg-type]


def dispatcher_of(kernel: Callable[..., Any], parts: _Parts) -> Callable[..., Any]:
    """Return a function that calls the kernel's machine code for the types of its arguments.

    It compiles that code, or loads it, when it is first needed.
    """
    if _njit(kernel) is kernel:  # numba's own settings have turned it off
        return kernel
    folder = cache.folder_of(kernel)
    fast = None
    with suppress(Exception), _compiler_lock:
        from pdptw_bench.solving.kernels.parts import OPTIONS, register

        for part, inlined in list(parts.items()):
            register(part, inlined)
        fast = _dispatcher(kernel, folder, **OPTIONS)

    @functools.cache
    def public() -> Any:
        """Return the fallback dispatcher, which uses only numba's public API."""
        with off_the_clock(), _compiler_lock:
            return _dispatcher(
                _with_jitted_parts(kernel, parts), folder and folder.with_suffix(".public")
            )

    def call(*arguments: Any) -> Any:
        """Call the fast dispatcher, or the fallback if that is missing or has failed."""
        global fell_back
        if fast and not fell_back:
            try:  # `suppress` would show in the time of a quick solve
                return fast(*arguments)
            except numba.NumbaError:
                pass
        result = public()(*arguments)
        fell_back = True
        news.tell(f"Kernels are slower: numba {numba.__version__} works only by its public API.")
        return result

    return call
