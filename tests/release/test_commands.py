"""The commands of 0.1.0. Commands, flags and optional arguments at the end may be added."""

import subprocess
import sys

import pytest
from typer.main import get_command

import pdptw_bench as pb
from tests.release.helpers import app, command

# "..." takes several words, and brackets mark an argument that may be left out.
ARGUMENTS = {
    "run": "[X...]",
    "solve": "X...",
    "check": "X X...",
    "generate": "",
    "report": "X",
    "compare": "X X",
    "solvers": "[X...]",
}

# "=" takes a value, "=..." may be repeated, and "!" is required.
READING = (
    "--format= --encoding= --matrix= --depot= --start= --end= --capacity= "
    "--return-to-depot --no-return"
)
SOLVING = "--solver=... --objective= --time-limit= --evaluations= --seed= --routes= --out="
FLAGS = {
    "run": f"{SOLVING} {READING} --trials= --reference-time= --cross-check --jobs= --scheduler= "
    "--retry-failed --dry-run",
    "solve": f"{SOLVING} {READING} --json --plot=",
    "check": f"{READING} --objective= --time-limit= --json",
    "generate": "--tasks=! --width= --seed= --out=",
    "report": "--out=",
    "compare": "--slowdown=",
    "solvers": "",
}


def parameters(name, kind):
    return [p for p in get_command(app).commands[name].params if p.param_type_name == kind]


def argument_shape(argument):
    shape = "X..." if argument.nargs == -1 else "X"
    return shape if argument.required else f"[{shape}]"


def flag_shapes(option):
    tail = "=" * (not option.is_flag) + "..." * option.multiple + "!" * option.required
    return [flag + tail for flag in [*option.opts, *option.secondary_opts]]


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_command_keeps_its_arguments(name):
    old = ARGUMENTS[name].split()
    new = [argument_shape(argument) for argument in parameters(name, "argument")]
    assert new[: len(old)] == old
    assert all(shape.startswith("[") for shape in new[len(old) :])


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags_and_requires_no_new_one(name):
    old = set(FLAGS[name].split())
    new = {shape for option in parameters(name, "option") for shape in flag_shapes(option)}
    assert old <= new
    assert [shape for shape in new - old if shape.endswith("!")] == []


@pytest.mark.parametrize(
    ("name", "flag", "default"),
    [
        ("check", "--time-limit", 10),
        ("compare", "--slowdown", 1.3),
        ("generate", "--width", 2),
        ("generate", "--seed", 0),
    ],
)
def test_a_flag_keeps_its_default(name, flag, default):
    assert [p.default for p in parameters(name, "option") if flag in p.opts] == [default]


@pytest.mark.parametrize("name", ["", *ARGUMENTS])
def test_help_has_a_short_and_a_long_flag(name):
    assert [command(*name.split(), flag).exit_code for flag in ("-h", "--help")] == [0, 0]


def test_the_package_runs_as_a_module_and_tells_its_version():
    words = [sys.executable, "-m", "pdptw_bench", "--version"]
    assert subprocess.check_output(words, text=True) == f"pdptw-bench {pb.__version__}\n"
