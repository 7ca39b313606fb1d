"""The entry point of `pdptw-bench`. It loads the commands only once Ctrl-C is taken care of."""

from pdptw_bench.cli.exits import run_to_the_end


def _load_and_run() -> None:
    """Import the command-line app, and run it."""
    from pdptw_bench.cli.app import run_app

    run_app()


def main() -> None:
    """Run the command that `sys.argv` names, and exit with its code."""
    run_to_the_end(_load_and_run)
