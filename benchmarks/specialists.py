"""`memetic` beside the specialists, at equal CPU time and with every route judged by us.

The peers are Pacheco and Vidal's ruin and recreate (`pdprr`) and genetic search (`pdphgs`), for
closed rounds of pairs without windows, and Helsgaun's LKH-3 for sequential ordering. Build them
yourself, and give the paths of their executables.
"""

import argparse
import csv
import json
import math
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np
import psutil

import pdptw_bench as pb

_UNIT_SQUARE_STEPS = 10**6  # their programs round distances, so tiny coordinates are scaled up

Route = list[int] | None
Peer = Callable[[pb.Instance, int, int, Path], Route]
"""A peer takes an instance, seconds, a seed and a scratch folder, and returns a route's nodes."""


def _write_pairs(instance: pb.Instance, path: Path) -> None:
    """Write an instance in the layout of Renaud, Boctor and Ouenniche, with a line a node."""
    arrays = instance.arrays
    points = instance.locations[list(instance.node_locations)]
    if points.max() <= 1:
        points = points * _UNIT_SQUARE_STEPS
    lines = [str(len(points))]
    for node, (x, y) in enumerate(np.rint(points).astype(int).tolist()):
        partner = arrays.pickup[node] + arrays.delivery[node]
        role = f" {int(arrays.pickup[node] > 0)} {partner + 1}" if node else ""
        lines.append(f"{node + 1} {x} {y}{role}")
    path.write_text("\n".join([*lines, "-999", ""]))


def _pacheco_vidal(
    command: list[str], instance: pb.Instance, seconds: int, seed: int, folder: Path
) -> Route:
    """Run one of Pacheco and Vidal's two programs. Each fits its search to the time limit."""
    _write_pairs(instance, folder / "day.PDT")
    flags = [f"--instance={folder / 'day.PDT'}", f"--time-limit={seconds}", f"--seed={seed}"]
    tour = json.loads(subprocess.check_output([*command, *flags]))["solution"]
    return [node for node in tour if 0 < node < len(instance.names)]


def _write_sop(instance: pb.Instance, path: Path) -> None:
    """Write an instance as TSPLIB's SOP: a last node is the end, and -1 is a precedence."""
    nodes = [*range(len(instance.names)), 0]
    matrix = instance.arrays.travel[np.ix_(nodes, nodes)].clip(max=10**6).astype(int)
    matrix[instance.before[:, 1], instance.before[:, 0]] = -1
    matrix[1:, 0] = matrix[-1] = -1
    matrix[0, -1] = 10**6
    np.fill_diagonal(matrix, 0)
    head = f"NAME: day\nTYPE: SOP\nDIMENSION: {len(nodes)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    head += f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{len(nodes)}\n"
    path.write_text(head + "".join(" ".join(map(str, row)) + "\n" for row in matrix) + "EOF\n")


def _lkh(executable: str, instance: pb.Instance, seconds: int, seed: int, folder: Path) -> Route:
    """Run LKH-3 with its settings for SOP, for as many trials as the time allows."""
    _write_sop(instance, folder / "day.sop")
    settings = {
        "PROBLEM_FILE": "day.sop",
        "OUTPUT_TOUR_FILE": "day.tour",  # which it writes at each improvement
        "PRECISION": 1,
        "MAX_TRIALS": 10**9,
        "RUNS": 1,
        "TIME_LIMIT": seconds,
        "SEED": seed + 1,
    }
    lines = ["SPECIAL", *(f"{key} = {value}" for key, value in settings.items()), ""]
    (folder / "day.par").write_text("\n".join(lines))
    subprocess.run([executable, "day.par"], cwd=folder, stdout=subprocess.DEVNULL, input=b"")
    if not (folder / "day.tour").exists():
        return None
    tour = map(int, (folder / "day.tour").read_text().split("TOUR_SECTION")[1].split()[:-1])
    return [number - 1 for number in tour if 1 < number <= len(instance.names)]


def _memetic(instance: pb.Instance, seconds: int, seed: int, folder: Path) -> Route:
    route = pb.solve(instance, "memetic:generations=0", time_limit=seconds, seed=seed).route
    return [instance.names.index(stop) for stop in route] if route else None


def _peers_for(instance: pb.Instance, asked: argparse.Namespace) -> dict[str, Peer]:
    """List the solvers that were made for this kind of instance, and whose paths were given."""
    peers: dict[str, Peer] = {"memetic": _memetic}
    if instance.requests and asked.pdprr:
        peers["pdprr"] = partial(_pacheco_vidal, [asked.pdprr, "--fast"])
    if instance.requests and asked.pdphgs:
        peers["pdphgs"] = partial(_pacheco_vidal, [asked.pdphgs])
    if len(instance.before) and asked.lkh:
        peers["LKH-3"] = partial(_lkh, asked.lkh)
    return peers


def _trial(peer: Peer, instance: pb.Instance, seconds: int, seed: int) -> tuple[float, float]:
    """Return the cost of a solver's route as our judge finds it, and the CPU time that it took."""
    before = sum(psutil.Process().cpu_times()[:4])
    with TemporaryDirectory() as folder:
        route = peer(instance, seconds, seed, Path(folder))
    spent = sum(psutil.Process().cpu_times()[:4]) - before
    cost = pb.judge(instance, route, "node").cost if route else None
    return math.inf if cost is None else cost, spent


def _best_known(path: Path | None) -> dict[str, float]:
    """Read a table with the columns `file` and `value`, and map each file's stem to its value."""
    rows = csv.DictReader(path.read_text().splitlines(), delimiter="\t") if path else []
    return {Path(row["file"]).stem: float(row["value"]) for row in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", help="sets or files")
    for name in ("pdprr", "pdphgs", "lkh"):
        parser.add_argument(
            f"--{name}", type=lambda path: str(Path(path).resolve()), metavar="PATH"
        )
    parser.add_argument("--values", type=Path, help="best known costs; default: the shipped ones")
    parser.add_argument("--first", type=int, help="instances of each source")
    parser.add_argument("--seconds", type=int, default=5)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    values = _best_known(asked.values)
    pb.solve(pb.generate(2), "memetic")  # compiles
    gaps: dict[str, list[float]] = {}
    times: dict[str, list[float]] = {}
    for instance in (one for source in asked.sources for one in pb.load(source)[: asked.first]):
        peers = _peers_for(instance, asked)
        trials = {n: _trial(peer, instance, asked.seconds, asked.seed) for n, peer in peers.items()}
        shipped = pb.reference(instance)
        best = values.get(instance.name.removesuffix(".sop")) or (shipped and shipped.cost)
        best = best or min(cost for cost, _ in trials.values())
        for name, (cost, spent) in trials.items():
            gaps.setdefault(name, []).append(100 * (cost / best - 1))
            times.setdefault(name, []).append(spent)
        print(f"{instance.name:<14}", *(f"{n} {gaps[n][-1]:6.2f}%" for n in trials), flush=True)
    for name, own in gaps.items():
        cpu = fmean(times[name])
        print(f"{name}: mean gap {fmean(own):.3f}%, worst {max(own):.2f}%, {cpu:.2f} CPU s each")


if __name__ == "__main__":
    main()
