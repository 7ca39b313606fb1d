"""Read the signature of a user's function, whatever its annotations name."""

import inspect
import sys
from collections.abc import Callable
from functools import partial
from typing import Any


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """Return a function's signature, even if only a type checker can resolve its annotations.

    From Python 3.14 on, `inspect.signature` evaluates them, and so fails on a name that is imported
    under `TYPE_CHECKING`.
    """
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.FORWARDREF)
    return inspect.signature(function)


def _globals_of(function: Any) -> dict[str, Any]:
    """Return the globals of the module that defines a function, a partial or a callable object."""
    function = inspect.unwrap(function)
    if isinstance(function, partial):
        return _globals_of(function.func)
    if not inspect.isroutine(function):
        function = type(function).__call__
    return getattr(function, "__globals__", {})


def annotation_of(parameter: inspect.Parameter, function: Callable[..., Any]) -> Any:
    """Return a parameter's annotation, evaluated if it is text. It stays text if that fails.

    Each is evaluated by itself, so that one that fails costs no other option its choices or range.
    """
    if not isinstance(parameter.annotation, str):
        return parameter.annotation
    try:
        return eval(parameter.annotation, _globals_of(function))
    except Exception:  # an annotation may be any text
        return parameter.annotation
