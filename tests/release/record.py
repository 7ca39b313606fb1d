"""Write the files that a release is held to, with that release installed.

    python tests/release/record.py tests/release/VERSION

The folder must hold a `suite.toml` and the solver file that it names. Record each release once,
in a folder of its own: a test that fails on the files of an earlier one has found a break.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pdptw_bench as pb

INSTANCE = pb.Instance(
    name="round",
    objective="travel",
    capacity=5.5,
    return_to_depot=True,
    clock_times=True,
    depot=pb.Depot(0, (480, 720)),
    requests=[
        pb.Request(pb.Stop(1, (490, 520), 5), pb.Stop(2, (500, 560), 2.5), 4, "bread"),
        pb.Request(pb.Stop(2, (540, 600)), pb.Stop(3, (0, 650)), 2.5, "crates"),
    ],
    visits=[pb.Visit(1, (600, None), 10, "fuel")],
    location_names=["Yard", "Bakery", "Café", "Market"],
    locations=[(0, 0), (9, 0), (9, 8), (2.5, 12)],
    travel_times=[[0, 9, 16, None], [10, 0, 8, 14], [17, 9, 0, 7.25], [13, 15, 6, 0]],
)
BROKEN_ROUTE = "crates+ bread+ bread- crates- nowhere"


def command(line: str, *last: str, code: int = 0) -> str:
    words = [sys.executable, "-m", "pdptw_bench", *line.split(), *last]
    done = subprocess.run(words, stdout=subprocess.PIPE, text=True)
    assert done.returncode == code, line
    return done.stdout


def seeded_routes() -> str:
    instance, lines = pb.generate(12, 8, 3), []
    for solver in ("ga", "fcga"):
        for crossover in ("ox", "uox", "mx1", "mx2"):
            for objective, mutation in [("travel", "two-point"), ("makespan", "two-opt")]:
                spec = f"{solver}:crossover={crossover},mutation={mutation}"
                call = {"solver": spec, "objective": objective, "seed": 5, "evaluations": 40_000}
                result = pb.solve(instance, **call)
                found = [[step.evaluations, step.cost] for step in result.improvements]
                lines.append(json.dumps({"call": call, "route": result.route, "found": found}))
    return "\n".join(lines) + "\n"


def record() -> None:
    pb.write(INSTANCE, "instance.json")
    command("generate --tasks 12 --width 8 --seed 3 --out generated.json")
    Path("routes.jsonl").write_text(seeded_routes())
    Path("solve.jsonl").write_text(command("solve instance.json --json --out timetable.json"))
    command("solve instance.json --out timetable.csv")
    feasible = command("check instance.json timetable.json --json")
    broken = command("check instance.json --json", BROKEN_ROUTE, code=1)
    Path("check.jsonl").write_text(feasible + broken)
    command("run suite.toml --jobs 1 --out run")
    Path("run/run.lock").unlink(missing_ok=True)
    with TemporaryDirectory() as report:
        command("report run --out", report)
        shutil.copy(Path(report, "trials.csv"), "trials.csv")


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    record()
