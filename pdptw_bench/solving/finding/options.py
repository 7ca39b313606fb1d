"""Read a solver's options from the parameters of its function, and check their values."""

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pdptw_bench.problem.errors import InputError, quoted, unknown
from pdptw_bench.solving.finding.own_function import OwnFunction, in_file, own_function
from pdptw_bench.solving.finding.signatures import annotation_of, signature_of

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class About:
    """Describe a solver's option: `rate: Annotated[float, About("of crossover", 0, 1)] = 0.6`.

    Attributes:
        help: What `pdptw-bench solvers` prints beside the option.
        low: The least value allowed where the option is set in text, as in "mine.py:f:rate=0.5".
        high: The greatest value allowed there.
    """

    help: str = ""
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class TakesFunction:
    """Marks an option whose value is a user's function, or else one of `choices`."""

    parameters: tuple[str, ...]
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Option:
    """One option of a solver: its name, its type, its default and the values that it allows."""

    name: str
    kind: type
    default: Any
    choices: tuple[str, ...]
    about: About
    parameters: tuple[str, ...] = ()  # if its value may be a function: what that must take

    def _checked(self, function: OwnFunction, where: str) -> OwnFunction:
        """Return a user's function, or raise InputError if it cannot take `parameters`."""
        loaded = function.load()
        try:
            signature_of(getattr(loaded, "py_func", loaded)).bind(*self.parameters)
        except TypeError:
            cause = f"the {self.name} {function} must take ({', '.join(self.parameters)})"
            raise InputError(cause, where) from None
        except ValueError:  # a function of a compiled module may have no signature
            pass
        return function

    def take(self, value: object, where: str, folder: Path) -> Any:
        """Return the checked value of the option, from text or from a value given in Python.

        `folder` is where the path of a file starts, and `where` names the solver in an InputError.
        """
        if self.parameters and callable(value):
            return self._checked(own_function(value), where)
        if self.parameters and (found := re.fullmatch(r"(.+\.py)(?::(.*))?", str(value))):
            function = in_file(folder / Path(found[1]).expanduser(), found[2] or "")
            return self._checked(function, where)
        if self.parameters and not self.choices:
            cause = f"{self.name} must be a function, as in FILE.py:NAME, not {quoted(value)}"
            raise InputError(cause, where)
        return self._parse(str(value), where)

    def _parse(self, text: str, where: str) -> Any:
        """Convert text to the option's type. Raise InputError if the value is not allowed."""
        if self.choices and text not in self.choices:
            own = "; your own is FILE.py:NAME" if self.parameters else ""
            raise InputError(unknown(self.name, text, self.choices, own), where)
        if self.kind is bool:
            if text.lower() not in _TRUTH:
                raise InputError(f"{self.name} must be true or false, not {text!r}", where)
            return _TRUTH[text.lower()]
        if self.kind not in (int, float):
            return text
        low, high = self.about.low, self.about.high
        try:
            if low <= (number := self.kind(text)) <= high:
                return number
        except ValueError:
            pass
        wanted = "a whole number" if self.kind is int else "a number"
        if low > -math.inf:
            wanted += f" from {low}"
        if high < math.inf:
            wanted += f" up to {high}"
        raise InputError(f"{self.name} must be {wanted}, not {text!r}", where)


def _option(parameter: inspect.Parameter, hint: Any) -> Option:
    """Return the option that a parameter with this annotation stands for."""
    about = About()
    function = TakesFunction(())
    if get_origin(hint) is Annotated:
        hint, *notes = get_args(hint)
        about = next((note for note in notes if isinstance(note, About)), about)
        function = next((note for note in notes if isinstance(note, TakesFunction)), function)
    choices = get_args(hint) if get_origin(hint) is Literal else function.choices
    # The type comes from the annotation, or else from the default, or else it is `str`.
    kinds = [*(get_args(hint) or [hint]), type(parameter.default), str]
    kind = next(kind for kind in kinds if kind in (bool, int, float, str))
    choices = tuple(map(str, choices))
    return Option(parameter.name, kind, parameter.default, choices, about, function.parameters)


def options_of(function: Callable[..., Any]) -> dict[str, Option]:
    """Return a solver's options by name.

    They are its parameters after the first three that have a default and no leading underscore.
    """
    return {
        parameter.name: _option(parameter, annotation_of(parameter, function))
        for parameter in list(signature_of(function).parameters.values())[3:]
        if parameter.default is not parameter.empty and not parameter.name.startswith("_")
    }
