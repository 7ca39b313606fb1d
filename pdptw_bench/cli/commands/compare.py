"""Define the command `pdptw-bench compare`."""

from pathlib import Path
from typing import Annotated

import typer

from pdptw_bench.cli.messages import FALSE_CLAIM, NEGATIVE, UNDECIDED
from pdptw_bench.cli.options import Json, argument, option


def compare(
    old: Annotated[Path, argument("OLD", "The run folder to compare with.")],
    new: Annotated[Path, argument("NEW", "The run folder to judge.")],
    slowdown: Annotated[
        float,
        option(
            "FACTOR",
            "The growth in CPU time that is put down to the machine; inf ignores CPU time.",
        ),
    ] = 1.3,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help="Exit with 4 if NEW lacks an instance, or is worse on too few pairs to judge.",
        ),
    ] = False,
    json: Json = False,
) -> None:
    """Show how gap, hit ratio and CPU time changed between two runs.

    Trials are paired by instance, solver and number. Exits with 1 on a significant worsening.
    """
    from pdptw_bench.report.terminal.comparison import as_json, findings_of, print_comparison

    findings = findings_of(old, new, slowdown)
    if json:
        print(as_json(findings))
    else:
        print_comparison(findings)
    if findings.false_claims:
        raise typer.Exit(FALSE_CLAIM)
    if findings.verdict == "worse":
        raise typer.Exit(NEGATIVE)
    if strict and findings.verdict == "undecided":
        raise typer.Exit(UNDECIDED)
