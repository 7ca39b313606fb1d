"""Define the command `pdptw-bench report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pdptw_bench.cli.messages import FALSE_CLAIM, say
from pdptw_bench.cli.options import argument, option

if TYPE_CHECKING:
    from pdptw_bench.report.making import View


def report(
    folder: Annotated[Path, argument("DIR", "The folder of a run, such as runs/quick.")],
    out: Annotated[
        Path | None, option("DIR", "Where the files go.  [default: report, inside the run]")
    ] = None,
    solver: Annotated[
        list[str] | None,
        option("LABEL", "Show only these solvers, in this order; repeat it.  [default: all]"),
    ] = None,
    rename: Annotated[
        list[str] | None, option("LABEL=NAME", "Show a solver under another name; repeat it.")
    ] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME", help="Show only these sets; repeat it.  [default: all]"
        ),
    ] = None,
    baseline: Annotated[
        str | None, option("LABEL", "Test each solver against this one only.  [default: all pairs]")
    ] = None,
    everything: Annotated[
        bool,
        typer.Option(
            "--all", help="Also show the trials that earlier commands left in the folder."
        ),
    ] = False,
) -> None:
    """Write a stored run's report, and show who won and how surely.

    Writes report.html (one self-contained page), report.md, trials.csv, each figure as SVG and PDF,
    and each table as LaTeX. Genetic algorithms also get fitness.csv. A run of the suite paper also
    gets the paper's tables and figures, and a verdict on each claim.
    """
    from pdptw_bench.report.making import View

    view = View(solver or (), rename or (), sets or (), baseline)
    is_new_view = bool(solver or rename or sets or everything)
    report_on(folder, out, view, everything=everything, with_summary=is_new_view)


def report_on(
    folder: Path, out: Path | None, view: "View", *, everything: bool, with_summary: bool
) -> None:
    """Write a run's report, and print its chief sections.

    `with_summary` prints the run's summary first, unless the run is a study. `report` asks for it
    only with a new view of the run, since `run` has printed the summary of the whole.
    """
    from pdptw_bench.harness.store.stored_run import open_run
    from pdptw_bench.problem.errors import counted
    from pdptw_bench.report.making import Report
    from pdptw_bench.report.terminal.tables import print_run
    from pdptw_bench.report.writers.screen import print_document

    with open_run(folder, everything) as whole:
        made = Report(whole, view)
        with_summary = with_summary and not made.is_of_a_study
        # Write first, so that a closed pipe does not cost the files. Print even if that fails.
        try:
            written = made.write(out)
        finally:
            if with_summary:
                print_run(made.run, made.measures)
            labels = [solver.label for solver in made.run.solvers]
            print_document(made.document, labels, lead=not with_summary)
        if hidden := whole.hidden_trials():
            say(f"Not shown: {counted(hidden, 'trial')} of earlier commands. --all shows them.")
    say(f"Wrote report.html, report.md, CSV files, figures and tables in {written}")
    if made.has_false_claims:
        raise typer.Exit(FALSE_CLAIM)
