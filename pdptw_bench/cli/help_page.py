"""A command's `--help`, with the options for reading files in a group of their own."""

from typing import Any

from typer.core import TyperCommand

READING = "Options for reading files"
"""The `rich_help_panel` of such an option. Typer heeds that only when it draws boxes."""


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _spelling_of(argument: Any) -> str:
    """Format an argument as FILE, [FILE] or FILE..., where some versions of Typer add its type."""
    name = argument.metavar.strip("[].")
    if not argument.required:
        name = f"[{name}]"
    return f"{name}..." if argument.nargs == -1 else name


class GroupedHelpCommand(TyperCommand):
    """A command whose plain help lists each option under the title of its group."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """Return the words that follow the command's name in the line "Usage:"."""
        return ["[OPTIONS]", *map(_spelling_of, filter(_is_argument, self.get_params(ctx)))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the arguments, the options, and then the options for reading files."""
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": [], READING: []}
        parameters: list[Any] = self.get_params(ctx)
        for parameter in parameters:
            if _is_argument(parameter):
                groups["Arguments"].append((_spelling_of(parameter), parameter.help))
            elif row := parameter.get_help_record(ctx):
                groups[getattr(parameter, "rich_help_panel", None) or "Options"].append(row)
        for title, rows in groups.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)
