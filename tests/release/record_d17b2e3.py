"""Write the files that the release at commit d17b2e3 is held to, with that release installed.

    python -m tests.release.record_d17b2e3 tests/release/d17b2e3

They cover what it added to the release before it. It calls itself 0.2.0.
"""

import dataclasses
import gzip
import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pdptw_bench as pb
from tests.checker.helpers import certify
from tests.release import surface
from tests.release.record import command

ORDERED = pb.Instance(
    name="ordered",
    objective="travel",
    capacity=5,
    locations=[(0, 0), (9, 0), (9, 8), (2, 12), (5, 5)],
    requests=[pb.Request(pb.Stop(1, (0, 60), 2), pb.Stop(2), 3, "sofa")],
    visits=[pb.Visit(3, id="key"), pb.Visit(4, id="gate")],
    before=[("key", "gate"), ("gate", "sofa-")],
)


def round_of_visits(stops, seed, windows=0):
    """A closed round on random places, of which the first few have a deadline."""
    rng = random.Random(seed)
    places = [(rng.randrange(100), rng.randrange(100)) for _ in range(stops + 1)]
    visits = [pb.Visit(k, (0, 200) if k <= windows else None) for k in range(1, stops + 1)]
    return pb.Instance(
        locations=places, visits=visits, rounding="ceil", return_to_depot=True, objective="travel"
    )


def hints_in(certificate):
    """The names of the kinds of hint that a certificate uses."""
    cases = certificate["hints"]
    kinds = {"several-cases"} if len(cases) > 1 else set()
    for case in cases:
        kinds |= {key for key in ("backward", "by_time", "thorough", "share") if case.get(key)}
        kinds |= {
            f"{key}-{case[key]['clock']}" for key in ("ng_routes", "potentials") if key in case
        }
        if cuts := case.get("cuts"):
            kinds |= {f"cut-{cut[0]}" for cut in cuts["cuts"]}
    return kinds


def candidates():
    """Certificates of small instances, from solves that are steered towards each bound."""
    for seed in range(4):
        pairs = pb.generate(7, 20, seed)
        for objective in ("makespan", "duration"):
            yield certify(pb.generate(7, 3, seed).with_objective(objective))
        for clock in range(3):
            yield certify(pairs.with_objective("travel"), ng_routes=False, clock=clock)
        for by_position in (False, True):
            yield certify(pairs.with_objective("travel"), potentials=False, by_position=by_position)
    for seed in range(30):
        yield certify(round_of_visits(45, seed))
        yield certify(round_of_visits(20, seed, windows=6), potentials=False, ng_routes=False)


def record_certificates():
    folder = Path("certificates")
    folder.mkdir(exist_ok=True)
    seen = set()
    for certificate in candidates():
        if (new := hints_in(certificate) - seen) and pb.verify(certificate).optimal:
            seen |= new
            text = json.dumps(certificate, separators=(",", ":")).encode()
            (folder / f"{'+'.join(sorted(new))}.json.gz").write_bytes(gzip.compress(text, mtime=0))
    late = pb.Instance(locations=[(0, 0), (9, 0)], visits=[pb.Visit(1, (0, 8))])
    (folder / "no-route.json").write_text(json.dumps(pb.certify(late)) + "\n")
    command("solve ordered.json --certificate certificates/before.json")
    files = sorted(path.as_posix() for path in folder.iterdir())
    Path("verify.jsonl").write_text(command("verify --json", *files))
    Path("verify-set.jsonl").write_text(command("verify set:paper --first 1 --json"))


def record_benchmark():
    with TemporaryDirectory() as storage:
        flags = ["-c", os.devnull, "--rootdir=.", "-p", "no:cacheprovider", "--noconftest"]
        flags += [f"--benchmark-storage={storage}", "--benchmark-save=base"]
        subprocess.run([sys.executable, "-m", "pytest", "gate.py", *flags], check=True)
        saved = json.loads(next(Path(storage).glob("*/*.json")).read_text())
    saved["machine_info"] = {}  # both name the machine that recorded it
    saved["commit_info"] = {}
    Path("benchmark.json").write_text(json.dumps(saved) + "\n")


def seeded_routes():
    lines = []
    for solver in ("ga", "fcga"):
        _, crossovers = surface.options()[solver]["crossover"]
        for crossover in crossovers:
            call = {"solver": f"{solver}:crossover={crossover}", "seed": 5, "evaluations": 20_000}
            result = pb.solve(pb.generate(10, 10, 3), **call)
            found = [[step.evaluations, step.cost] for step in result.improvements]
            lines.append(json.dumps({"call": call, "route": result.route, "found": found}))
    return "\n".join(lines) + "\n"


def record_surface():
    described = {
        "signatures": surface.signatures(),
        "attributes": surface.attributes(),
        "verdict": [field.name for field in dataclasses.fields(pb.verify(pb.certify(ORDERED)))],
        "flags": surface.flags(),
        "options": surface.options(),
        "sets": {
            name: [len(pb.load(name)), surface.set_digest(pb.load(name))]
            for name in surface.set_names()
        },
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in described.items())
    Path("surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record():
    record_surface()
    Path("routes.jsonl").write_text(seeded_routes())
    pb.write(ORDERED, "ordered.json")
    Path("solve.jsonl").write_text(command("solve ordered.json --json"))
    broken = "gate key sofa+ sofa-"
    Path("check.jsonl").write_text(command("check ordered.json --json", broken, code=1))
    command("solve set:pdp-20 --first 3 --jobs 1 --out labels.npz")
    command("sets paper --first 1 --export exported")
    command("run suite.toml --jobs 1 --cross-check --out run")
    Path("run/run.lock").unlink(missing_ok=True)
    Path("compare.jsonl").write_text(command("compare run run --json"))
    Path("record.json").write_text(json.dumps(pb.run("ordered.json", "dp", jobs=1)[0]) + "\n")
    with TemporaryDirectory() as report:
        command("report run --out", report)
        shutil.copy(Path(report, "trials.csv"), "trials.csv")
    record_certificates()
    record_benchmark()


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    record()
