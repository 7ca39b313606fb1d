"""Notice when numba really compiles, as opposed to loading its cache."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from numba.core import event


class _FirstCompilation(event.Listener):
    def __init__(self, action: Callable[[], object]) -> None:
        self._actions = [action]

    def on_start(self, _: object) -> None:
        if self._actions:
            self._actions.pop()()

    def on_end(self, _: object) -> None:
        pass


def on_first_compilation(action: Callable[[], object]) -> AbstractContextManager[None]:
    watch: AbstractContextManager[None]
    watch = event.install_listener("numba:compile", _FirstCompilation(action))
    return watch
