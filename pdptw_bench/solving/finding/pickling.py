"""Pickle a user's function by value, so that a worker process can run it."""

import io
import sys
from types import FunctionType
from typing import Any

import cloudpickle


def _make_annotations_readable(function: FunctionType) -> None:
    """Turn a function's annotations into text if they name what only a type checker imports.

    From Python 3.14 on they are evaluated when cloudpickle reads them, and would raise.
    """
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        try:
            get_annotations(function)
        except NameError:
            function.__annotations__ = get_annotations(function, format=Format.STRING)


class Pickler(cloudpickle.Pickler):
    """A cloudpickle pickler that also takes functions whose annotations cannot be evaluated."""

    def reducer_override(self, value: Any) -> Any:
        """Make a function's annotations readable, and then pickle as cloudpickle does."""
        if isinstance(value, FunctionType):
            _make_annotations_readable(value)
        return super().reducer_override(value)


def pickled(function: object) -> bytes:
    """Pickle a function, with all that it refers to and that a worker could not import."""
    file = io.BytesIO()
    Pickler(file).dump(function)
    return file.getvalue()
