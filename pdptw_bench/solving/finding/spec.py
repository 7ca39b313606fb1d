"""Parse a solver with its options: `fcga:crossover=uox,rate=0.75` or `my_file.py:function:k=3`."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Number
from pathlib import Path
from typing import Any

from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.rules import checked_rules
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.finding import own_file, registry
from pdptw_bench.solving.finding.options import options_of
from pdptw_bench.solving.finding.own_function import OwnFunction
from pdptw_bench.solving.finding.signatures import signature_of
from pdptw_bench.solving.result import Answer, Route
from pdptw_bench.solving.solver import Solver, traits_of


@dataclass(frozen=True)
class Spec:
    """A solver's function, with the options that were set and the place that it came from."""

    name: str
    function: Solver
    options: dict[str, Any]  # only the options that were set, without the defaults
    package: str = ""  # the distribution of a solver found through the entry points
    sources: own_file.Snapshot = ()  # the snapshot of a solver in a user's file
    declared: tuple[str, ...] = ()  # the rules that a suite or --supports says it keeps

    @property
    def own_functions(self) -> dict[str, OwnFunction]:
        """The options whose values are functions of the user's, by name."""
        return {key: one for key, one in self.options.items() if isinstance(one, OwnFunction)}

    @property
    def built_in(self) -> bool:
        """Whether only our own code runs."""
        return self.package == "pdptw-bench" and not self.own_functions

    @property
    def supports(self) -> list[str]:
        """The further rules that the solver keeps, by its own declaration or by the user's."""
        return sorted({*traits_of(self.function).supports, *self.declared})

    def supporting(self, rules: str | Iterable[str]) -> "Spec":
        """Return a copy that is declared to keep these rules too.

        A built-in solver is returned unchanged: it keeps only the rules that it declares itself.
        """
        declared = checked_rules(rules)
        return self if self.built_in else replace(self, declared=(*self.declared, *declared))

    def settings(self) -> dict[str, Any]:
        """Return the value of every option, defaults included."""
        defaults = {name: option.default for name, option in options_of(self.function).items()}
        return defaults | self.options

    def with_option(self, key: str, value: object, folder: Path = Path()) -> "Spec":
        """Return a copy with one more option set. `folder` is where the path of a file starts.

        Raise InputError if the option is unknown or already set, or if its value is bad.
        """
        known = options_of(self.function)
        where = f"solver {self.name}"
        if key not in known:
            raise InputError(unknown("option", key, known), where)
        if key in self.options:
            raise InputError(f"the option {key} is given twice", where)
        return replace(self, options=self.options | {key: known[key].take(value, where, folder)})

    def __str__(self) -> str:
        options = ",".join(f"{name}={value}" for name, value in self.options.items())
        if isinstance(self.function, partial):
            return _partial_label(self.function, self.options)
        name = traits_of(self.function).label or self.name
        return f"{name}:{options}" if options else name


@dataclass(frozen=True)
class Configured:
    """A named solver with options set in Python. It is the same solver as with them in text."""

    spec: Spec

    def __call__(self, instance: Instance, seed: int, budget: Budget, /) -> Answer | Route | None:
        return self.spec.function(instance, seed, budget, **self.spec.options)

    def __repr__(self) -> str:
        return f"<solver {self.spec}>"


def configured(name: str, values: dict[str, Any]) -> Configured:
    """Return the named solver, with those of the values that are neither None nor the default."""
    spec = parse_spec(name)
    defaults = spec.settings()
    for key, value in values.items():
        if value is not None and (callable(value) or str(value) != str(defaults[key])):
            spec = spec.with_option(key, value)
    return Configured(spec)


def _name_of(function: object) -> str:
    """Return a function's name, or the name of its class if it has none."""
    return getattr(function, "__name__", type(function).__name__)


def _partial_label(function: "partial[Any]", options: dict[str, Any]) -> str:
    """Return the label of a `functools.partial`: its function's name, and its arguments.

    The spec's `name` stays "partial" all the same, since its seeds derive from that.
    """

    def short(value: object) -> str:
        """Return up to 40 characters of a plain value, or the name of any other value."""
        plain = isinstance(value, str | Number | tuple | list | os.PathLike | None)
        return str(value)[:40] if plain else _name_of(value)

    given = [f"{key}={short(value)}" for key, value in (function.keywords | options).items()]
    arguments = ",".join([*map(short, function.args), *given])
    name = getattr(function, "__name__", _name_of(function.func))
    return f"{name}:{arguments}" if arguments else name


def _checked(spec: Spec) -> Spec:
    """Return the spec, or raise InputError if it lacks a package or has the wrong signature."""
    where = f"solver {spec.name}"
    for needed in traits_of(spec.function).requires:
        if registry.version_of(needed) is None:
            raise InputError(registry.lack_of(needed), where)
    try:
        signature_of(spec.function).bind("instance", "seed", "budget")
    except (TypeError, ValueError):
        cause = "a solver takes (instance, seed, budget), and any other parameter needs a default"
        raise InputError(cause, where) from None
    return spec


def parse_spec(spec: str | Solver, folder: Path = Path()) -> Spec:
    """Return the `Spec` of a solver that is given as text or as a function.

    `folder` is where the path of a solver's file starts. A bad solver or option raises InputError.
    """
    if isinstance(spec, Configured):
        return spec.spec
    if callable(spec):
        return _checked(Spec(_name_of(spec), spec, {}))
    if not isinstance(spec, str):
        raise InputError(f"expected a solver's name or a function, not {spec!r:.60}", "solver")
    # The lookahead rules out NAME:OPTION=FILE.py, where only an option's value is in a file.
    if in_file := re.fullmatch(r"(?!\w\w+:\w+=)(.+?\.py)(?::(.*))?", spec.strip()):
        name, _, settings = (part.strip() for part in (in_file[2] or "").partition(":"))
        sources = own_file.snapshot(folder / Path(in_file[1]).expanduser())
        parsed = _checked(Spec(name, own_file.load(sources, name), {}, sources=sources))
    else:
        name, _, settings = (part.strip() for part in spec.partition(":"))
        parsed = _checked(Spec(name, registry.load(name), {}, registry.package_of(name)))
    for setting in filter(str.strip, settings.split(",")):
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals and key in options_of(parsed.function):
            raise InputError(f"write the option as {key}=VALUE", f"solver {name}")
        parsed = parsed.with_option(key, text, folder)
    return parsed
