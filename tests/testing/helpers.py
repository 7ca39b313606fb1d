"""Run pytest as a user does, in a project outside the checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import tomllib
from importlib import metadata
from pathlib import Path

from tests.harness.helpers import words

ROOT = Path(__file__).parents[2]
PLUGIN = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pytest11"]


def users_environment():
    """Without the marks of the pytest that runs us, and with this Python's commands on the path."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return environment | {"PATH": path, "COLUMNS": "80"}


def shell(script, folder, **variables):
    """Run lines of bash. Returns the exit code, and what they printed on stdout and stderr."""
    done = subprocess.run(
        ["bash", "-e", "-c", script],
        cwd=folder,
        env=users_environment() | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    return done.returncode, done.stdout


def scale_saved_times(folder, factor):
    """Edit the benchmarks saved below a folder, as if they had taken so many times as long."""
    paths = list(folder.glob("**/*-*/0*.json"))
    assert paths, "nothing was saved"
    for path in paths:
        saved = json.loads(path.read_text())
        for benchmark in saved["benchmarks"]:
            benchmark["stats"]["min"] *= factor
        path.write_text(json.dumps(saved))


def pytest_in(project, flags):
    """With only the plug-ins that the flags name, since some take seconds to load."""
    installed = metadata.entry_points(group="pytest11").names
    ours = [name if name in installed else module for name, module in PLUGIN.items()]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", *ours, *flags.split()],
        cwd=project,
        env=users_environment() | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    return done.returncode, words(done.stdout + done.stderr)
