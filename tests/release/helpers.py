import csv
import json
import sys
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

from typer import Typer
from typer.testing import CliRunner

RELEASED = Path(__file__).parent / "0.1.0"
"""What that release wrote, through `record.py`. Never write these files again."""


def _installed_app():
    """The Typer application that the installed script `pdptw-bench` starts, wherever it lives."""
    main = entry_points(group="console_scripts")["pdptw-bench"].load()
    with (
        mock.patch.object(Typer, "__call__", autospec=True) as started,
        mock.patch("signal.signal"),
        mock.patch.multiple(sys, unraisablehook=sys.unraisablehook, stdout=None, stderr=None),
    ):
        main()
    return started.call_args.args[0]


app = _installed_app()


def command(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


def printed(*words):
    return json.loads(command(*words, "--json").stdout)


def json_lines(name):
    return [json.loads(line) for line in (RELEASED / name).read_text("utf-8").splitlines()]


def csv_rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def stored_trials():
    header, *rows = csv_rows(RELEASED / "trials.csv")
    return [dict(zip(header, row, strict=True)) for row in rows]


def assert_extends(new, old):
    """Every old key has its place and its value, at any depth. New keys may follow."""
    if isinstance(old, dict):
        assert list(new)[: len(old)] == list(old)
        for key in old:
            assert_extends(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_extends(*pair)
    else:
        assert new == old


def assert_columns_extend(new_file, old_file):
    old = csv_rows(old_file)
    assert [row[: len(old[0])] for row in csv_rows(new_file)] == old
