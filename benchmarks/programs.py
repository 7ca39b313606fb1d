"""Measure what a program's trial costs the harness, and how exactly it is timed and stopped."""

import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pdptw_bench as pb

_TRIALS = 1000
_SECONDS = 0.5  # the CPU time that each test program burns
_PRELUDE = """
import os, signal, threading, time
def burn(seconds):
    while time.thread_time() < seconds: pass
"""
_BURNERS = {
    "alone": f"burn({_SECONDS})",
    "in threads": f"for _ in 'ab': threading.Thread(target=burn, args=[{_SECONDS / 2}]).start()",
    "in an abandoned child": f"os.fork() or (os.setsid(), os.fork() or burn({_SECONDS}))",
}


def _python(code: str) -> list[str]:
    """Return a command that runs Python code after `_PRELUDE`."""
    return [sys.executable, "-S", "-c", _PRELUDE + code]


def _trial(command: list[str], time_limit: float = 10) -> dict[str, float]:
    """Run one trial of a program, and return its record."""
    return pb.run(pb.load("paper")[0], pb.program(command), trials=1, time_limit=time_limit)[0]


def _overhead() -> None:
    """Print the time of a trivial trial, beside that of a bare `subprocess.run`.

    The time of a trial comes from the difference between a long run and a short one, on one job.
    """
    instance = pb.load("paper")[0]
    known = pb.reference(instance)
    assert known and known.route
    route = " ".join(str(instance.names.index(stop)) for stop in known.route)
    command = [shutil.which("printf") or "printf", f"Route #1: {route}\n%.0s", "{json}"]

    def run(trials: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            started = time.perf_counter()
            records = pb.run(instance, pb.program(command), trials=trials, jobs=1, out=Path(folder))
            assert all(record["gap"] == 0 for record in records)
            return time.perf_counter() - started

    run(1)
    ours = (run(_TRIALS + 1) - run(1)) / _TRIALS * 1e3
    started = time.perf_counter()
    for _ in range(_TRIALS):
        subprocess.run(command, capture_output=True, check=True)
    bare = (time.perf_counter() - started) / _TRIALS * 1e3
    print(f"a trivial trial: {ours:.2f} ms, subprocess.run {bare:.2f} ms, {ours / bare:.1f}x")


def main() -> None:
    _overhead()
    half = shlex.join(_python(f"burn({_SECONDS / 2})"))
    commands = {name: _python(code) for name, code in _BURNERS.items()}
    for name, command in (commands | {"in a pipeline": ["sh", "-c", f"{half} | {half}"]}).items():
        print(f"{_SECONDS} s burnt {name}: {_trial(command)['cpu_seconds']:.3f} s shown")
    deaf = _python("signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(100)")
    print(f"ignoring the request to stop: gone {_trial(deaf, 1)['wall_seconds'] - 1:.2f} s late")


if __name__ == "__main__":
    main()
