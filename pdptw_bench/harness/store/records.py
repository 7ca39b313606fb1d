"""What the store holds."""

import math
from typing import Any, Literal, NamedTuple

import msgspec

from pdptw_bench.solving.result import Improvement, Sample

FAILURES = ("error", "invalid", "hung", "crashed", "false-claim")
"""A trial's status is one of these, or a `Status`."""

Role = Literal["solver", "reference", "cross-check"]


def storable(text: str) -> str:
    """Escape the lone surrogates in a text. A file's name may hold them, but UTF-8 cannot."""
    return text.encode(errors="backslashreplace").decode()


class Session(msgspec.Struct, frozen=True):
    """One `run` command on a folder."""

    suite: str
    description: str
    started: str  # ISO 8601, UTC
    seed: int
    jobs: int | None  # None on a cluster
    versions: dict[str, str]
    machine: dict[str, str]
    command: str = ""  # the command that asks for the same trials; empty from earlier releases
    references: dict[str, str] = {}  # by set: a hash of the table of references that it used


class Generated(msgspec.Struct, frozen=True):
    """The arguments from which the paper's generator made an instance."""

    tasks: int
    width: int | float | None
    seed: int


class Shipped(msgspec.Struct, frozen=True):
    """The reference that came with the release that made the run."""

    cost: int | float | None
    bound: int | float | None
    proved: bool
    verified: bool = False


class InstanceFacts(msgspec.Struct, frozen=True):
    """An instance under one objective. The name and the objective are unique within a run."""

    name: str
    objective: str
    digest: str  # of the content, whatever the name and the objective
    requests: int
    visits: int
    tolerance: float  # costs this close are equal
    generated: Generated | None = None
    set: str | None = None
    shipped: Shipped | None = None
    most_trials: int | None = None  # the most trials that any one solver gets on it
    kind: str | None = None  # its kind, if the generator of kinds made it

    @property
    def width(self) -> float | None:
        """The width of its windows, if the paper's generator made it; infinite without windows."""
        if self.generated is None:
            return None
        return math.inf if self.generated.width is None else self.generated.width

    def trials_of(self, solver: "SolverFacts") -> int:
        """Return the number of trials that a solver is to have on this instance."""
        return min(solver.trials, self.most_trials or solver.trials)


class SolverFacts(msgspec.Struct, frozen=True, eq=False):
    """A solver with its settings and its budget. The label is unique within a run."""

    label: str
    name: str
    settings: dict[str, Any]  # every option, defaults included
    version: str
    time_limit: float
    evaluations: int | None
    seed: int  # the run's seed, from which those of the trials derive
    trials: int  # on each instance that allows so many
    deterministic: bool
    built_in: bool
    role: Role = "solver"
    scored: bool = False  # whether its routes were made elsewhere, with times that the user stated
    instances: int | None = None  # how many it was to be run on; `score` may have added others

    @property
    def is_genetic(self) -> bool:
        """Whether it is our `ga` or `fcga`, with or without a user's operators."""
        ours = self.built_in or ", pdptw-bench " in self.version
        return ours and self.name in ("ga", "fcga") and "crossover" in self.settings

    @property
    def latest_answer(self) -> float:
        """The wall seconds past which a trial has overrun, by more than a busy machine explains."""
        return 1.1 * self.time_limit + 0.25


class Outcome(NamedTuple):
    """How a trial ended, encoded as the store keeps it."""

    status: str
    cost: float | None = None
    bound: float | None = None
    cpu_seconds: float | None = None  # None after a Python solver's failure
    wall_seconds: float | None = None  # None for a route that was made elsewhere
    reason: str | None = None
    output: str = ""  # the end of what the solver printed
    stats: str = "{}"
    route: str = "null"
    improvements: bytes = b"\x90"  # an empty list in MessagePack
    samples: bytes = b"\x90"
    walls: bytes | None = None  # None in a trial that the first release stored
    processor: str | None = None


class Trial(msgspec.Struct, frozen=True, eq=False):
    """A stored trial. Its bulky parts are decoded each time that they are asked for."""

    instance: InstanceFacts
    solver: SolverFacts
    number: int  # from 0
    seed: int
    status: str
    cost: float | None
    bound: float | None
    cpu_seconds: float | None  # None after a Python solver's failure
    wall_seconds: float | None
    reason: str | None
    output: str
    _stats: str
    _route: str
    _improvements: bytes
    _samples: bytes
    _walls: bytes | None
    processor: str | None

    @property
    def failed(self) -> bool:
        """Whether the trial ended in a fault, which includes a false claim."""
        return self.status in FAILURES

    @property
    def overran(self) -> bool:
        """Whether the trial answered well after its time limit."""
        return not self.solver.scored and (self.wall_seconds or 0) > self.solver.latest_answer

    @property
    def cut_short(self) -> bool:
        """Whether it used over 90% of its time limit, so that more CPU might have helped it."""
        return not self.solver.scored and (self.wall_seconds or 0) > 0.9 * self.solver.time_limit

    @property
    def cores(self) -> float | None:
        """The mean number of cores that it kept busy: CPU time / wall time, if both are known."""
        if self.cpu_seconds is None or not self.wall_seconds:
            return None
        return self.cpu_seconds / self.wall_seconds

    @property
    def walls(self) -> list[float] | None:
        """The wall-clock time of each improvement in seconds, or None if it was not stored."""
        return None if self._walls is None else msgspec.msgpack.decode(self._walls)

    @property
    def stats(self) -> dict[str, Any]:
        """The solver's own statistics."""
        return msgspec.json.decode(self._stats)

    @property
    def route(self) -> list[str] | None:
        """The stop names of the trial's best route, or None if it has no route."""
        return msgspec.json.decode(self._route)

    @property
    def improvements(self) -> list[Improvement]:
        """The log of the trial's improvements, in the order in which they came."""
        return list(map(Improvement._make, msgspec.msgpack.decode(self._improvements)))

    @property
    def samples(self) -> list[Sample]:
        """The fitness samples of a genetic algorithm, by generation."""
        return list(map(Sample._make, msgspec.msgpack.decode(self._samples)))
