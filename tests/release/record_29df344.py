"""Write the files that the release at commit 29df344 is held to, with that release installed.

    python -m tests.release.record_29df344 tests/release/29df344

They cover what it added to the first release. Both call themselves 0.1.0.
"""

import json
import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pdptw_bench as pb
from tests.release import surface
from tests.release.record import command

DAY = pb.Instance(
    name="day",
    objective="duration",
    capacity=7,
    clock_times=True,
    coordinates="degrees",
    speed=20,
    end_location=4,
    depot=pb.Depot(0, (420, 780)),
    requests=[pb.Request(pb.Stop(1, (500, 560), 5), pb.Stop(2, (520, 640), 2), 3, "sofa")],
    visits=[pb.Visit(3, (600, 660), 10, "kiosk", drop=4, collect=1)],
    locations=[(52.52, 13.41), (52.54, 13.42), (52.51, 13.45), (52.5, 13.42), (52.49, 13.36)],
)


def seeded_routes():
    lines = []
    for objective in ("makespan", "travel", "duration"):
        for solver, evaluations in (("memetic", 300), ("fcga", 20_000), ("ga", 20_000)):
            call = {"solver": solver, "objective": objective, "seed": 5, "evaluations": evaluations}
            result = pb.solve(pb.generate(20, 10, 3), **call)
            found = [[step.evaluations, step.cost] for step in result.improvements]
            lines.append(json.dumps({"call": call, "route": result.route, "found": found}))
    return "\n".join(lines) + "\n"


def record():
    described = {
        "signatures": surface.signatures(),
        "attributes": surface.attributes(),
        "flags": surface.flags(),
        "options": surface.options(),
        "sets": {
            name: [len(pb.load(name)), surface.set_digest(pb.load(name))]
            for name in surface.set_names()
        },
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in described.items())
    Path("surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    Path("routes.jsonl").write_text(seeded_routes())
    pb.write(DAY, "day.json")
    Path("solve.jsonl").write_text(command("solve day.json --json --out timetable.json"))
    command("solve day.json --out timetable.csv")
    command("solve day.json --out timetable.xlsx")
    Path("check.jsonl").write_text(command("check day.json timetable.json --json"))
    command("sets paper --first 1 --export exported")
    command("run suite.toml --jobs 1 --cross-check --out run")
    Path("mine.txt").write_text(" ".join(pb.reference(pb.generate(10)).route) + "\n")
    command("score set:paper mine.txt --first 1 --seconds 0.5 --out run")
    Path("run/run.lock").unlink(missing_ok=True)
    Path("record.json").write_text(json.dumps(pb.run("day.json", "dp", jobs=1)[0]) + "\n")
    with TemporaryDirectory() as report:
        command("report run --out", report)
        shutil.copy(Path(report, "trials.csv"), "trials.csv")


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    record()
