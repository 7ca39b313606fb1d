"""Solve in the Python of any installed version, so that two versions can take turns."""

import json
import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pdptw_bench as pb

# It uses only what the first release has. The first solve compiles that release's kernels.
_SERVE = """
import json, sys, pdptw_bench as pb
solver, limit = sys.argv[1:]
wide = pb.generate(30, 20)
pb.solve(pb.Instance(travel_times=wide.arrays.travel, requests=wide.requests), solver,
         objective="travel", time_limit=0.5)
for objective in map(str.strip, sys.stdin):
    result = pb.solve(pb.read("next.json"), solver, objective=objective, time_limit=float(limit))
    print(json.dumps([result.cost or 1e300, result.bound or 0, result.cpu_seconds]), flush=True)
"""


class Solve(NamedTuple):
    cost: float
    bound: float
    seconds: float

    @property
    def interval(self) -> float:
        return 100 * (self.cost - self.bound) / self.bound if self.bound else math.inf


Solver = Callable[[pb.Instance, str], Solve]


@contextmanager
def version(python: str, solver: str, limit: float) -> Iterator[Solver]:
    """A function of an instance and an objective. All its solves share one process."""
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            [python, "-c", _SERVE, solver, str(limit)],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as child,
    ):

        def solve(instance: pb.Instance, objective: str) -> Solve:
            assert child.stdin
            assert child.stdout
            pb.write(instance, Path(folder, "next.json"))
            print(objective, file=child.stdin, flush=True)
            return Solve(*json.loads(child.stdout.readline()))

        yield solve
