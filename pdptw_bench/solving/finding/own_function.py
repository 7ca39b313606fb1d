"""A solver's option can be a user's function, such as a crossover of their own."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pdptw_bench.solving.finding import own_file


@dataclass(frozen=True, repr=False)
class OwnFunction:
    """A user's function, from a snapshot of its file or as given in Python.

    It is imported, or unpickled, only when it is needed.
    """

    name: str
    sources: own_file.Snapshot = ()
    # One item, if the function was given in Python. On a worker it is a pickle until it is loaded.
    given: list[Any] = field(default_factory=list)

    def load(self) -> Callable[..., Any]:
        """Return the function itself, and import or unpickle it if need be."""
        if self.sources:
            return own_file.load(self.sources, self.name)
        if isinstance(self.given[0], bytes):
            self.given[0] = pickle.loads(self.given[0])
        function: Callable[..., Any] = self.given[0]
        return function

    def __call__(self, *arguments: Any) -> Any:
        return self.load()(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        from pdptw_bench.solving.finding.pickling import pickled

        pickles = [one if isinstance(one, bytes) else pickled(one) for one in self.given]
        return OwnFunction, (self.name, self.sources, pickles)

    def __repr__(self) -> str:
        """Show only the name. Seeds derive from this, so it must not depend on the file's place."""
        return f"<function {self.name}>"

    def __str__(self) -> str:
        return f"{Path(self.sources[0].path).name}:{self.name}" if self.sources else self.name


def own_function(function: Callable[..., Any]) -> OwnFunction:
    """Wrap a function that was given in Python, unless it is wrapped already."""
    if isinstance(function, OwnFunction):
        return function
    named = function if hasattr(function, "__name__") else getattr(function, "func", function)
    return OwnFunction(getattr(named, "__name__", type(named).__name__), given=[function])


def in_file(path: Path, name: str) -> OwnFunction:
    """Take a snapshot of a file, and return its function of this name, not yet loaded."""
    return OwnFunction(name, own_file.snapshot(path))
