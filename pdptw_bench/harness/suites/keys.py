"""Format 1 of suite files. docs/runs.md describes each key."""

from typing import Annotated, Literal, TypeVar

import msgspec
from msgspec import Meta

from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT

FORMAT = "pdptw-bench-suite/1"
MOST_TRIALS = 10**7

Value = bool | int | float | str
_Count = Annotated[int, Meta(ge=1, le=10**18)]
_Trials = Annotated[int, Meta(ge=1, le=MOST_TRIALS)]
_Seconds = Annotated[float, Meta(gt=0)]
_Width = int | float | Literal["none"]
_Item = TypeVar("_Item")


class Grid(msgspec.Struct, forbid_unknown_fields=True):
    """The `generate` key of a table: an instance is generated for every combination of values."""

    tasks: int | list[int]
    width: _Width | list[_Width] | None = None  # 2, unless there is a kind
    seed: int | list[int] = 0
    capacity: int | float | list[int | float] | None = None
    kind: str | list[str] | None = None


class Instances(msgspec.Struct, forbid_unknown_fields=True):
    """One `[[instances]]` table, whose instances come from `generate`, `files` or `set`."""

    generate: Grid | None = None
    files: str | list[str] | None = None  # paths or globs, from the suite file's folder
    routes: str | None = None  # a fleet solution; {stem} is each file's path without its suffix
    read: dict[str, Value | list[str] | dict[str, str]] = {}  # the keywords of `pdptw_bench.read`
    objectives: str | list[str] | None = None
    set: str | None = None
    first: _Count | None = None
    most_trials: _Trials | None = None  # the most trials of any one solver on each of these


class Solvers(msgspec.Struct, forbid_unknown_fields=True):
    """One `[[solvers]]` table: a solver under every combination of its options and budgets."""

    solver: str | None = None
    program: str | None = None  # a command, in place of a solver
    supports: str | list[str] = []  # the further rules that it keeps
    label: str | None = None  # {option}, {time_limit} and {evaluations} are filled in
    options: dict[str, Value | list[Value]] = {}
    trials: _Trials | None = None
    time_limit: _Seconds | list[_Seconds] | None = None
    evaluations: _Count | list[_Count] | None = None


class Suite(msgspec.Struct, forbid_unknown_fields=True):
    """The top-level keys of a suite file."""

    format: str = FORMAT
    name: str = ""
    description: str = ""
    instances: list[Instances] = []
    solvers: list[Solvers] = []
    objectives: str | list[str] | None = None
    trials: _Trials = 10
    seed: Annotated[int, Meta(ge=0)] = 0
    time_limit: _Seconds = DEFAULT_TIME_LIMIT
    evaluations: _Count | None = None
    reference_time: _Seconds | None = None  # if given, `dp` also tries unproved shipped references
    add_to: str | None = None  # with this option's name, --solver adds to the suite's solvers
    report: bool = False  # end the run as the command `report` would


def each(values: _Item | list[_Item]) -> list[_Item]:
    """Return a list as it is, and a single value as a list of one."""
    return values if isinstance(values, list) else [values]
