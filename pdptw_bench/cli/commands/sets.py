"""Define the command `pdptw-bench sets`."""

from pathlib import Path
from typing import Annotated

import typer

from pdptw_bench.cli import options
from pdptw_bench.cli.messages import say
from pdptw_bench.cli.options import argument, option
from pdptw_bench.problem.errors import InputError


def sets(
    name: Annotated[str | None, argument("NAME", "The set to describe.")] = None,
    export: Annotated[
        Path | None,
        option("DIR", "Write its instances there as JSON, and its references as CSV."),
    ] = None,
    first: options.First = None,
    certificates: Annotated[
        bool,
        typer.Option("--certificates", help="With --export: also a certificate of each reference."),
    ] = False,
) -> None:
    """List the standard sets, or describe one.

    Give one to run, solve or score as set:NAME.
    """
    from pdptw_bench.cli.waiting import spinner
    from pdptw_bench.harness.suites.instances import check_first
    from pdptw_bench.problem.errors import counted
    from pdptw_bench.report.terminal.set_list import print_set, print_sets
    from pdptw_bench.sets.catalogue import find_set
    from pdptw_bench.sets.export import REFERENCES, export_set

    check_first(first)
    if first and not export:
        raise InputError("this goes with --export", "--first")
    if certificates and not export:
        raise InputError("this goes with --export", "--certificates")
    if name is None:
        if export:
            raise InputError("name the set to export, as in: sets dumas --export DIR", "--export")
        print_sets()
        return
    found = find_set(name)
    print_set(found)
    if export:
        with spinner(f"Writing {found.name}"):
            count = export_set(found, export, first)
        say(f"Wrote {counted(count, 'instance')} and {REFERENCES} in {export}")
    if export and certificates:
        from pdptw_bench.certificates.shipped import export_certificates

        with spinner(f"Writing the certificates of {found.name}"):
            count, without_hints = export_certificates(found, export, first)
        say(f"Wrote {counted(count, 'certificate')} in {export}")
        if without_hints:
            say(f"No hints ship for {without_hints:,} of them, which may stay undecided.")
