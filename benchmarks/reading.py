"""Measure reading time against file size, and the time to refuse a file that is past a limit."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pdptw_bench as pb
from pdptw_bench.formats.writing import to_json
from pdptw_bench.problem.instance import exact_of


def _best_of(repeats: int, action: Callable[[], object]) -> float:
    """Return the least CPU time that an action takes, over several runs."""

    def seconds() -> float:
        start = time.process_time()
        action()
        return time.process_time() - start

    return min(seconds() for _ in range(repeats))


def _texts(tasks: int) -> Iterator[tuple[str, str]]:
    """Yield the name and the text of a generated instance's file, in each of several formats."""
    instance = pb.generate(tasks)
    arrays = instance.arrays
    nodes = exact_of(instance).nodes
    points = [instance.locations[node.location].astype(int) for node in nodes]
    windows = [f"{node.earliest} {10**6 if node.latest is None else node.latest}" for node in nodes]
    matrix = arrays.travel.astype(int).tolist()
    yield "json", to_json(instance)

    lines = ["depot,0,0", "load,pickup x,pickup y,pickup earliest,pickup latest,"]
    lines[-1] += "delivery x,delivery y,delivery earliest,delivery latest"
    for k in range(1, len(nodes), 2):
        ends = [f"{points[n][0]} {points[n][1]} {windows[n]}" for n in (k, k + 1)]
        lines.append(" ".join([str(nodes[k].load), *ends]).replace(" ", ","))
    yield "csv", "\n".join(lines)

    rows = [
        f"{k} {x} {y} {node.load} {windows[k]} 0 {node.pickup} {node.delivery}"
        for k, (node, (x, y)) in enumerate(zip(nodes, points, strict=True))
    ]
    yield "li-lim", "\n".join(["1 1000 1", *rows])
    visits = [{"location": k} for k in range(1, len(nodes))]
    yield "json, matrix", json.dumps({"depot": {}, "travel_times": matrix, "visits": visits})
    yield "tsptw", "\n".join([str(len(nodes)), *(" ".join(map(str, r)) for r in matrix), *windows])


def _excessive() -> Iterator[tuple[str, str]]:
    """Yield the name and the text of each file that is past a limit."""
    request = {"pickup": {"location": 0}, "delivery": {"location": 0}}
    yield "declares 10^12 nodes", "1000000000000\n0 1\n"
    yield (
        "2,501 requests",
        json.dumps({"depot": {}, "locations": [[0, 0]], "requests": [request] * 2501}),
    )
    yield (
        "a million requests",
        json.dumps({"depot": {}, "locations": [[0, 0]], "requests": [request] * 10**6}),
    )
    yield "6,000 x 6,000 matrix", '{"travel_times": [' + ",".join([str([1] * 6000)] * 6000) + "]}"
    yield "nested a million deep", "[" * 10**6
    yield (
        "190 MB of CSV rows",
        "pickup x,pickup y,delivery x,delivery y\n" + "1,2,3,4,,\n" * 19_000_000,
    )
    yield "190 MB on one line", "1 " * 95_000_000
    yield "201 MB", " " * 201_000_000


def _refuse(path: Path) -> None:
    """Read a file that must be refused, and fail if it is not."""
    try:
        pb.read(path)
    except pb.InputError:
        return
    raise AssertionError(f"{path} was read")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        print(f"{'format':14}{'tasks':>6}{'kB':>8}{'ms':>8}{'ms a MB':>9}")
        for tasks in (100, 1000):
            for name, text in _texts(tasks):
                path.write_text(text)
                ms = 1000 * _best_of(3, lambda: pb.read(path))
                print(
                    f"{name:14}{tasks:6}{len(text) / 1e3:8.0f}{ms:8.1f}{1e6 * ms / len(text):9.0f}"
                )
        print(f"\n{'refused':24}{'ms':>6}")
        for name, text in _excessive():
            path.write_text(text)
            print(f"{name:24}{1000 * _best_of(1, lambda: _refuse(path)):6.0f}")


if __name__ == "__main__":
    main()
