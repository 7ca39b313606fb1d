"""The file that `solve --out FILE.npz` writes and resumes.

Its arrays are listed in docs/sets.md#labelling-many-instances.
"""

import io
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.formats.binary import MAX_UNPACKED, kind_of, load_arrays
from pdptw_bench.formats.files import write_whole
from pdptw_bench.formats.routes.route import PADDING
from pdptw_bench.harness.identity import digest, instance_digest
from pdptw_bench.problem.errors import InputError, quoted
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.route_stops import nodes_by_location
from pdptw_bench.solving.claims import refutation
from pdptw_bench.solving.result import FalseClaimError, Result, Status

FORMAT = "pdptw-bench-labels/1"

# For each array of the file: its value in a row that is not solved, and its dtype.
_BLANK: dict[str, tuple[Any, str]] = {
    "routes": (PADDING, "int32"),
    "costs": (np.nan, "float64"),
    "bounds": (np.nan, "float64"),
    "proved": (False, "bool"),
    "solved": (False, "bool"),
    "digests": ("", "U32"),
    "budgets": (0, "int64"),
}
_ELSEWHERE = "choose another name, or remove it"


def _blank(rows: int, stops: int) -> dict[str, NDArray[Any]]:
    """Return the arrays of a file in which no row is solved."""
    return {
        key: np.full((rows, stops) if key == "routes" else rows, *blank)
        for key, blank in _BLANK.items()
    }


def _digest_of(instance: Instance) -> str:
    """Hash all that a row depends on.

    Refuses an instance whose locations cannot express a route.
    """
    nodes_by_location(instance, "a .npz file holds locations, so save timetables as .json or .csv")
    return digest(instance_digest(instance), instance.objective, instance.node_locations)


def _budget_of(limits: str) -> int:
    """Hash a budget and seed into a number, which is what a row keeps of them."""
    return int(digest(limits)[:15], 16)


def _stored(path: Path) -> dict[str, NDArray[Any]]:
    """Read a file's arrays. Refuses any file that does not hold intact labels."""
    arrays = load_arrays(path) if kind_of(path) == "npz" else {}
    if (found := str(arrays.get("format"))) != FORMAT:
        if found.startswith("pdptw-bench-labels/"):
            raise InputError(f"this release reads {FORMAT}, not {quoted(found)}", str(path))
        raise InputError(f"this file holds something other than labels; {_ELSEWHERE}", str(path))
    routes = arrays.get("routes", np.empty(0))
    # In a file without the array `budgets`, every row was solved under the file's `limits`.
    if "budgets" not in arrays and routes.ndim == 2:
        arrays["budgets"] = np.full(len(routes), _budget_of(str(arrays.get("limits"))))
    rows, stops = routes.shape if routes.ndim == 2 else (0, 0)
    for key, blank in _blank(rows, stops).items():
        array = arrays.get(key)
        if array is None or (array.shape, array.dtype.kind) != (blank.shape, blank.dtype.kind):
            raise InputError(f"its array {key} is missing or changed; {_ELSEWHERE}", str(path))
    return arrays


def _has_labels(arrays: dict[str, NDArray[Any]]) -> bool:
    """Whether any row is solved, or holds a cost or a bound."""
    has_numbers = ~np.isnan(arrays["costs"]) | ~np.isnan(arrays["bounds"])
    return bool((arrays["solved"] | has_numbers).any())


def _status_of(has_route: bool, is_proved: bool) -> Status:
    """Return the status of a solved row."""
    if has_route:
        return Status.OPTIMAL if is_proved else Status.FEASIBLE
    return Status.INFEASIBLE if is_proved else Status.UNKNOWN


class LabelsFile:
    """A labels file in memory: a row for each instance, with whatever the file holds already.

    `solver` names the solver with its options and its version, and `limits` its budget. Rows that
    the file has beyond these instances stay as they are. One thread may save while another adds.
    """

    def __init__(self, path: Path, instances: Sequence[Instance], solver: str, limits: str) -> None:
        self._path = path
        self._count = len(instances)
        self._about = {"format": FORMAT, "solver": solver, "limits": limits}
        self._budget = _budget_of(limits)
        self._lock = threading.RLock()
        self.has_news = False  # some row has changed since the last save
        stored = _stored(path) if path.exists() else _blank(0, 0)
        kept, width = stored["routes"].shape
        digests = []
        for row, instance in enumerate(instances):
            digests.append(_digest_of(instance))
            width = max(width, len(instance.names) - 1)
            if row < kept and stored["digests"][row] != digests[row]:
                cause = f"its row {row} is not for {instance.name} under {instance.objective}"
                raise InputError(f"{cause}, so it cannot be resumed; {_ELSEWHERE}", str(path))
        if _has_labels(stored) and (other := str(stored.get("solver"))) != solver:
            raise InputError(f"its labels are by {other}, not {solver}; {_ELSEWHERE}", str(path))
        self._arrays = arrays = _blank(max(kept, self._count), width)
        if sum(array.nbytes for array in arrays.values()) > 0.99 * MAX_UNPACKED:
            cause = f"these labels take more than the limit of {MAX_UNPACKED // 10**6} MB"
            raise InputError(f"{cause}; label the instances in parts", str(path))
        for key, array in arrays.items():
            stored_part = tuple(slice(length) for length in stored[key].shape)
            array[stored_part] = stored[key]
        arrays["digests"][: self._count] = digests

    def missing(self) -> list[int]:
        """List the rows to solve: those unsolved, and those left unproved under another budget."""
        arrays = self._arrays
        is_done = arrays["solved"] & (arrays["proved"] | (arrays["budgets"] == self._budget))
        rows: list[int] = np.flatnonzero(~is_done[: self._count]).tolist()
        return rows

    def add(self, row: int, instance: Instance, result: Result) -> None:
        """Keep the better route and the higher bound. Raises FalseClaimError if those clash."""
        arrays = self._arrays
        claimed = np.inf if result.status is Status.INFEASIBLE else result.bound
        cost = np.fmin(arrays["costs"][row], np.nan if result.cost is None else result.cost)
        bound = np.fmax(arrays["bounds"][row], np.nan if claimed is None else claimed)
        if refuted := refutation(instance, cost, bound):
            raise FalseClaimError(f"with the stored label: {refuted}")
        with self._lock:
            self.has_news = True
            if result.route and result.cost is not None and float(result.cost) == cost:
                location = dict(zip(instance.names, instance.node_locations, strict=True))
                route = [location[stop] for stop in result.route]
                arrays["routes"][row, : len(route)] = route
            arrays["costs"][row] = cost
            arrays["bounds"][row] = bound
            arrays["proved"][row] = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
            arrays["budgets"][row] = self._budget
            arrays["solved"][row] = True

    def statuses(self) -> list[Status]:
        """List the statuses of these instances' rows that are solved."""
        solved, proved, costs = (
            self._arrays[key][: self._count] for key in ("solved", "proved", "costs")
        )
        rows = zip(np.isfinite(costs[solved]).tolist(), proved[solved].tolist(), strict=True)
        return [_status_of(has_route, is_proved) for has_route, is_proved in rows]

    def save(self) -> None:
        """Write all rows to the file, which is replaced in one step."""
        with self._lock:
            arrays: dict[str, Any] = self._arrays | self._about
            np.savez_compressed(content := io.BytesIO(), **arrays)
            write_whole(self._path, content.getvalue())
            self.has_news = False
