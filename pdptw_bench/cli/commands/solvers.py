"""Define the command `pdptw-bench solvers`."""

import inspect
import math
import shutil
import textwrap
from typing import TYPE_CHECKING, Annotated

from pdptw_bench.cli.options import argument
from pdptw_bench.problem.errors import InputError
from pdptw_bench.report.text import printable

if TYPE_CHECKING:
    from pdptw_bench.solving.finding.options import Option
    from pdptw_bench.solving.finding.spec import Spec

_INDENT = 11  # the column at which the description of a solver starts


def _print(start: str, text: str) -> None:
    """Print `start` and then `text`, whose further lines are indented to where it began."""
    start = printable(start)
    width = max(60, min(100, shutil.get_terminal_size().columns))
    under = " " * min(len(start), width // 2)
    filled = textwrap.fill(printable(text), width, initial_indent=start, subsequent_indent=under)
    print(filled or start.rstrip())


def _help(option: "Option") -> str:
    """Return an option's help, followed by its choices or its range."""
    low, high = option.about.low, option.about.high
    choices = list(option.choices)
    if option.parameters:
        choices.append("FILE.py:NAME")
    allowed = ", ".join(choices)
    if low > -math.inf and high < math.inf:
        allowed = f"{low} to {high}"
    return f"{option.about.help} ({allowed})".lstrip() if allowed else option.about.help


def _describe(spec: "Spec") -> None:
    """Print the first paragraph of a solver's docstring, its traits and its options."""
    from pdptw_bench.solving.finding.options import options_of
    from pdptw_bench.solving.solver import traits_of

    about = " ".join((inspect.getdoc(spec.function) or "").partition("\n\n")[0].split())
    if traits_of(spec.function).deterministic:
        about += " Deterministic."
    if spec.supports:
        about += f" Supports {', '.join(spec.supports)}."
    if spec.package and not spec.built_in:
        about += f" From {spec.package}."
    _print(f"{spec.name} ".ljust(_INDENT), about.strip())
    options = {}
    for option in options_of(spec.function).values():
        setting = option.name if option.default is None else f"{option.name}={option.default}"
        options[setting] = _help(option)
    for setting, text in options.items():
        _print(f"    {setting.ljust(max(map(len, options)))}  ", text)


def solvers(
    specs: Annotated[
        list[str] | None,
        argument("SOLVER", "Only these: names, or my_file.py:function."),
    ] = None,
) -> None:
    """List the solvers, their options and defaults.

    Options follow a colon, as in fcga:crossover=uox,rate=0.75.
    """
    from pdptw_bench.solving.finding.registry import installed
    from pdptw_bench.solving.finding.spec import parse_spec

    for k, name in enumerate(specs or sorted(installed())):
        if k > 0:
            print()
        try:
            _describe(parse_spec(name))
        except InputError as error:
            if specs:
                raise
            _print(f"{name} ".ljust(_INDENT), f"Not available: it {error.cause}")
