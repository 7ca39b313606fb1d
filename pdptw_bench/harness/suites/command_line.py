"""Write a request as the command that asks for the same trials."""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from pdptw_bench.solving.finding.spec import Configured
from pdptw_bench.solving.programs.program import Program

if TYPE_CHECKING:
    from pdptw_bench.harness.suites.planning import RunArguments

_OPTIONS = (
    *("objective", "trials", "time_limit", "evaluations", "seed"),
    *("reference_time", "first", "routes"),
)


def _word(given: object) -> str:
    """Return a solver's text for --solver. One that only Python can give is in angle brackets."""
    if isinstance(given, str | Path):
        return str(given)
    if isinstance(given, Configured):
        return str(given.spec)
    name = getattr(given, "__name__", type(given).__name__)
    return f"<{name} from Python>"


def _option(name: str, value: object) -> Iterator[str]:
    """Yield the words of an option: none if it was not given, and its flag again for each value."""
    flag = "--" + name.replace("_", "-")
    if name == "return_to_depot" and value is not None:
        yield flag if value else "--no-return"
    elif value is True:
        yield flag
    elif isinstance(value, list | tuple):
        for each in value:
            yield from (flag, str(each))
    elif value is not None and value is not False:
        yield from (flag, str(value))


def command_for(request: "RunArguments") -> str:
    """Return the `run` command for a request, without the options that change no result."""
    words = ["pdptw-bench", "run"]
    from_python = any(not isinstance(target, str | Path) for target in request.targets)
    words += [str(target) for target in request.targets if isinstance(target, str | Path)]
    if from_python:
        words.append("<instances from Python>")
    solvers = request.solvers.values() if isinstance(request.solvers, Mapping) else request.solvers
    for solver in solvers:
        if isinstance(solver, Program):
            words += ["--program", shlex.join(solver.words)]
        else:
            words += ["--solver", _word(solver)]
    options = {name: getattr(request, name) for name in (*_OPTIONS, "cross_check", "supports")}
    for name, value in (options | request.reading).items():
        words += _option(name, value)
    return shlex.join(words)
