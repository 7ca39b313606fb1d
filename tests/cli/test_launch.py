"""No accident ends a command with the code for "infeasible"."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SHEET = str(Path(__file__).parents[2] / "examples/deliveries.csv")
SABOTAGED = """
import asyncio, signal, sys, typer
import pdptw_bench.cli.solve_files as work
from pdptw_bench.cli.launch import main

class Pressed:
    def __del__(self): signal.raise_signal(signal.SIGINT)

def disguised():
    try: signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt: raise ImportError("numpy failed to import") from None

def swallowed():
    Pressed()
    while True: pass

def fail(*_, **__): raise {}
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
work.solve_all = fail
main()
"""


def ended_by(error):
    command = [sys.executable, "-c", SABOTAGED.format(error), "solve", SHEET]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@pytest.mark.slow
@pytest.mark.parametrize(
    "error",
    [
        "1 / 0",
        "EOFError",
        "typer.Abort",
        "SystemExit(1)",
        "SystemExit('bye')",
        "asyncio.CancelledError",
        "MemoryError",
    ],
)
def test_a_crash_of_any_kind_is_our_fault(error):
    done = ended_by(error)
    assert done.returncode == 70
    assert "says nothing about the instance" in done.stderr


@pytest.mark.parametrize("error", ["disguised()", "swallowed()"])
def test_ctrl_c_stays_ctrl_c_whatever_a_library_makes_of_it(error):
    done = ended_by(error)
    assert (done.returncode, done.stderr) == (130, "")


def test_a_library_that_cannot_be_imported_is_our_fault(tmp_path):
    (tmp_path / "typer.py").write_text("raise ImportError('broken')")
    done = subprocess.run([sys.executable, "-m", "pdptw_bench"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 70


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_during_the_imports_is_quiet(tmp_path):
    (tmp_path / "typer.py").write_text("import time; print(flush=True); time.sleep(60)")
    with subprocess.Popen(
        [sys.executable, "-m", "pdptw_bench"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == b""
    assert process.returncode == 130


def test_help_into_a_closed_pipe_is_no_verdict():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "pdptw_bench", "--help"], stdout=writing)
    os.close(writing)
    assert done.returncode in (120, 141)  # the first is Python's, for a last flush that fails
