"""Run a program as a solver: write the instance, run the command, and judge what it prints.

The command runs under a keeper, a process of ours that times it and passes on its routes.
"""

import os
import sys
import tempfile
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from pdptw_bench.formats.for_programs import WRITERS, check_text, check_vrplib
from pdptw_bench.problem.clock import decimal
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.rules import checked_rules
from pdptw_bench.processes import clocks, family
from pdptw_bench.processes.child import (
    Died,
    Hung,
    Reserve,
    how_it_ended,
    scratch_prefix,
    users_environment,
)
from pdptw_bench.processes.keeper import Ended, Launch
from pdptw_bench.solving.budget import Budget, ledger_of
from pdptw_bench.solving.ledger import Ledger
from pdptw_bench.solving.programs import command as commands
from pdptw_bench.solving.result import Answer
from pdptw_bench.solving.solver import Files, Solver, Traits, paths_of
from pdptw_bench.solving.trial import NOT_A_ROUTE, fault_text

_ROUTE = rb"^[ \t]*Route[ \t]*#?[ \t]*\d+[ \t]*:(.*)"

# The seconds, beyond the time limit, that we wait for a message from the keeper. With fewer, a slow
# keeper on a busy machine is taken for hung; with more, a hung one holds up the trial for longer.
_PATIENCE = 10

_keepers = Reserve("pdptw_bench.processes.keeper:KeeperServer")


def _warm_up() -> None:
    """Start a keeper process before any clock runs, and hold it in reserve."""
    _keepers.give_back(_keepers.take())


@lru_cache(maxsize=len(WRITERS))
def _content(placeholder: str, instance: Instance) -> bytes:
    """Return the instance in the format that a placeholder names."""
    return WRITERS[placeholder][1](instance).encode()


def _enter(
    line: bytes, instance: Instance, ledger: Ledger, cpu: float, wall: float, whole: bool = True
) -> None:
    """Judge the route on a printed line, and record it, or the program's fault, in the ledger.

    `whole` is False if the line may have been cut short. It then counts if it is a permutation of
    the stops, and is no fault if it is not.
    """
    words = line.decode(errors="replace").split()
    stops = [int(word) if word.isdecimal() and len(word) < 10 else word for word in words]
    schedule = judge(instance, stops, "node")
    mistake = None
    if schedule.violations and schedule.violations[0].rule in NOT_A_ROUTE:
        mistake = schedule.violations[0]
    if whole or not mistake:
        ledger.last_reported = schedule
        ledger.keep(schedule, cpu, wall, None)
    if whole and mistake and not ledger.fault:
        cause = fault_text(mistake._replace(stop=mistake.stop[:60]))
        ledger.fault = "invalid", f"it printed what is no route of this instance: {cause}"


def _supervise(
    launch: Launch, instance: Instance, ledger: Ledger, cpu: float, wall: float
) -> Ended:
    """Have a keeper run the program, record each route that it prints, and return how it ended.

    `cpu` and `wall` are the seconds that the trial had used before the program started.
    """
    keeper = _keepers.take()
    used = (0.0, 0.0)  # the program's wall and CPU seconds, as of the latest message
    try:
        keeper.send("run", launch)
        # The timeout begins anew with each message, since judging may fall behind.
        while not isinstance(news := next(keeper.replies(launch.seconds + _PATIENCE)), Ended):
            used = news.wall, news.cpu
            for line in news.lines:
                _enter(line, instance, ledger, cpu + news.cpu, wall + news.wall)
    except (Died, Hung):
        keeper.close()
        ledger.fault = "crashed", "the process that watched it was killed or stopped"
        return Ended(*used)
    except BaseException:
        keeper.close()
        raise
    _keepers.give_back(keeper)
    for line in news.unfinished:
        _enter(line, instance, ledger, cpu + news.cpu, wall + news.wall, whole=news.code == 0)
    return news


def _fault_of(ended: Ended) -> tuple[str, str] | None:
    """Return the status and the reason if the program failed, and otherwise None."""
    if ended.error:
        return "error", f"the program could not start: {ended.error}"
    if ended.flood:
        return "invalid", f"it flooded its output with {ended.flood}, and was stopped"
    return ("crashed", f"the program {how_it_ended(ended.code)}") if ended.code else None


class Program:
    """A solver. It holds only plain data, so that it can travel to a worker."""

    def __init__(
        self,
        words: tuple[str, ...],
        name: str | None,
        files: Files,
        folder: Path,
        supports: tuple[str, ...] = (),
    ) -> None:
        commands.executable(words[0], folder)
        self.words = words
        self.named = name is not None
        self.__name__ = Path(words[0]).name
        paths = (*commands.files_among(words[1:], folder), *paths_of(files))
        self._traits = Traits(
            prepare=_warm_up,
            files=paths,
            folder=str(folder.absolute()),
            is_program=True,
            label=name,
            supports=supports,
        )

    def __repr__(self) -> str:
        return f"<program {' '.join(self.words)}>"

    def executable(self) -> Path:
        """Return the path of the executable on this machine, or raise InputError."""
        return commands.executable(self.words[0], self._traits.home())

    def check(self, instance: Instance) -> None:
        """Raise InputError if a format that the command asks for cannot express the instance."""
        for placeholder, check in (("text", check_text), ("vrplib", check_vrplib)):
            if placeholder in commands.placeholders_in(self.words):
                check(instance)

    def _launch(self, instance: Instance, seed: int, seconds: float, scratch: str) -> Launch:
        """Write the instance's files into `scratch`, and return what the keeper is to run."""
        values = {"seconds": decimal(seconds), "seed": str(seed), "objective": instance.objective}
        for placeholder in commands.placeholders_in(self.words) & WRITERS.keys():
            path = Path(scratch, f"instance{WRITERS[placeholder][0]}")
            path.write_bytes(_content(placeholder, instance))
            values[placeholder] = str(path)
        command = [str(self.executable()), *commands.filled(self.words[1:], values)]
        return Launch(command, str(self._traits.home()), users_environment(), seconds, _ROUTE)

    def __call__(self, instance: Instance, seed: int, budget: Budget) -> Answer:
        ledger = ledger_of(budget)
        # A user's own solver may call us, with a budget of which it has spent some.
        wall: float = 0
        cpu: float = 0
        if ledger.solver is not self:
            wall = ledger.wall_seconds()
            cpu = ledger.cpu_seconds()
        seconds = min(max(0.0, budget.time_limit - wall), 1e9)
        prefix = scratch_prefix(os.getpid())
        with clocks.off_the_clock(), tempfile.TemporaryDirectory(prefix=prefix) as scratch:
            launch = self._launch(instance, seed, seconds, scratch)
            ended = _supervise(launch, instance, ledger, cpu, wall)
            clocks.spend(ended.wall)
        print(ended.log, end="", file=sys.stderr)
        ledger.fault = _fault_of(ended) or ledger.fault
        if ledger.fault and "precision" in ended.log.lower() and "{vrplib}" in " ".join(self.words):
            hint = "LKH-3 needs PRECISION = 1 in its parameter file"
            ledger.fault = ledger.fault[0], f"{ledger.fault[1]}; {hint}"
        reason = None
        if not ledger.last_reported:
            when = "within its time limit" if ended.timed_out else "before it ended"
            reason = f"it printed no line such as 'Route #1: 3 1 2' {when}"
        answer = Answer(reason=reason, stats={} if family.sees_all() else {"cpu_incomplete": True})
        ledger.set_clocks(cpu + ended.cpu, wall + ended.wall)
        return answer


def program_in(folder: Path, command: str) -> Program:
    """Make a solver of a command that runs in `folder`, as a suite file gives it."""
    return Program(commands.words_of(command), None, (), folder)


def program(
    command: str | Sequence[str | os.PathLike[str]],
    name: str | None = None,
    *,
    files: Files = (),
    supports: str | Iterable[str] = (),
) -> Solver:
    """Make a solver of a program in any language (docs/own-solver.md#programs-in-any-language).

    The program prints a line such as "Route #1: 3 1 2", in node numbers, for each better route.

    Args:
        command: A string such as "./mine {json} {seconds} {seed}", or a list of its words. No shell
            runs. `{json}`, `{vrplib}` and `{text}` become the path of the instance in that format,
            and `{seconds}`, `{seed}` and `{objective}` the trial's values.
        name: Its label in a run. The default is the name of the executable.
        files: Any files that decide its results, beside the executable and the files among its
            arguments. Their content counts as part of its version.
        supports: The further rules that it keeps, as for `solver`. Only `{json}` holds them.

    Returns:
        A `Solver`, for `solve` and `run`.

    Raises:
        InputError: The command is empty or malformed, a placeholder is misspelt, the executable is
            not found, `name` is blank, or `supports` names an unknown rule.

    Warns:
        InputWarning: The command holds a shell's operator, such as a pipe, which becomes an
            ordinary argument.
    """
    if name is not None and not (isinstance(name, str) and name.strip()):
        raise InputError(f"expected a label, not {quoted(name)}", "name")
    return Program(commands.words_of(command), name, files, Path(), checked_rules(supports))
