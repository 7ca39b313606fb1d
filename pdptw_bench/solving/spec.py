"""A solver with its options set: `fcga:crossover=uox,rate=0.75`."""

from dataclasses import dataclass
from typing import Any

from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.solving import registry
from pdptw_bench.solving.options import options_of
from pdptw_bench.solving.solver import Solver, traits_of


@dataclass(frozen=True)
class Spec:
    name: str
    function: Solver
    options: dict[str, Any]  # those that were given

    def settings(self) -> dict[str, Any]:
        """Every option's value, defaults included."""
        defaults = {name: option.default for name, option in options_of(self.function).items()}
        return defaults | self.options

    def __str__(self) -> str:
        options = ",".join(f"{name}={value}" for name, value in self.options.items())
        return f"{self.name}:{options}" if options else self.name


def parse_spec(spec: str | Solver) -> Spec:
    if callable(spec):
        return Spec(getattr(spec, "__name__", type(spec).__name__), spec, {})
    name, _, settings = (part.strip() for part in spec.partition(":"))
    function = registry.load(name)
    where = f"solver {name}"
    for needed in traits_of(function).requires:
        if registry.version_of(needed) is None:
            raise InputError(f"needs a package that is not installed: pip install {needed}", where)
    known, options = options_of(function), {}
    for setting in filter(str.strip, settings.split(",")):
        key, equals, text = (part.strip() for part in setting.partition("="))
        if key not in known:
            raise InputError(unknown("option", key, known), where)
        if not equals:
            raise InputError(f"write the option as {key}=VALUE", where)
        if key in options:
            raise InputError(f"the option {key} is given twice", where)
        options[key] = known[key].parse(text, where)
    return Spec(name, function, options)
