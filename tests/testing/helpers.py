"""Run pytest as a user does, in a project outside the checkout."""

import os
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from tests.harness.helpers import words

ROOT = Path(__file__).parents[2]
PLUGIN = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pytest11"]


def pytest_in(project, flags):
    """With only the plug-ins that the flags name, since some take seconds to load."""
    installed = metadata.entry_points(group="pytest11").names
    ours = [name if name in installed else module for name, module in PLUGIN.items()]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", *ours, *flags.split()],
        cwd=project,
        env=environment | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    return done.returncode, words(done.stdout + done.stderr)
