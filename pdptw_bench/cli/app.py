"""The `pdptw-bench` command. Each subcommand imports its heavy parts only when it runs."""

import errno
import os
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from pdptw_bench import __version__
from pdptw_bench.cli.commands.check import check
from pdptw_bench.cli.commands.compare import compare
from pdptw_bench.cli.commands.generate import generate
from pdptw_bench.cli.commands.report import report
from pdptw_bench.cli.commands.run import run
from pdptw_bench.cli.commands.score import score
from pdptw_bench.cli.commands.sets import sets
from pdptw_bench.cli.commands.solve import solve
from pdptw_bench.cli.commands.solvers import solvers
from pdptw_bench.cli.commands.verify import verify
from pdptw_bench.cli.exits import BROKEN_PIPE, INTERRUPTED, ChosenExit, run_to_the_end
from pdptw_bench.cli.help_page import GroupedHelpCommand
from pdptw_bench.cli.messages import BAD_INPUT, complain, say
from pdptw_bench.problem.errors import InputError

_COMMANDS = (run, score, solve, check, verify, sets, generate, report, compare, solvers)

app = typer.Typer(
    name="pdptw-bench",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    """Print the version and exit, if `--version` was given."""
    if asked:
        print(f"pdptw-bench {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Compare routing heuristics with proven optima, on single-vehicle pickup and delivery with
    time windows. Start with: pdptw-bench run
    """


def _guarded(command: Callable[..., Any]) -> Callable[..., None]:
    """Turn what a user can cause into an exit code, with no traceback."""

    @wraps(command)
    def guard(*args: Any, **kwargs: Any) -> None:
        """Run the command, and turn bad input, Ctrl-C and failed output into exit codes."""
        try:
            try:
                with warnings.catch_warnings():
                    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
                    command(*args, **kwargs)
            finally:
                sys.stdout.flush()
        except InputError as error:
            complain(error)
            raise typer.Exit(BAD_INPUT) from None
        except typer.Exit as end:
            raise ChosenExit(end.exit_code) from None
        except KeyboardInterrupt:
            raise typer.Exit(INTERRUPTED) from None
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.ENOSPC):
                raise
            # Python flushes stdout once more as it exits, and would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if error.errno == errno.EPIPE:
                raise typer.Exit(BROKEN_PIPE) from None
            complain(f"the output cannot be written: {error.strerror}")
            raise typer.Exit(BAD_INPUT) from None

    return guard


for _command in _COMMANDS:
    app.command(cls=GroupedHelpCommand)(_guarded(_command))


def run_app() -> None:
    """Run the command that `sys.argv` names."""
    app(prog_name="pdptw-bench")


def main() -> None:
    """Serve as the entry point of an editable install of 0.1.0, whose script looks here."""
    run_to_the_end(run_app)
