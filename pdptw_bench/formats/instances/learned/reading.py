"""Tells which problem a learned solver's file holds, and reads its instances."""

from collections.abc import Sequence
from pathlib import Path

from pdptw_bench.formats.binary import kind_of, load_arrays, load_pickle
from pdptw_bench.formats.instances.learned import paired, with_windows
from pdptw_bench.problem.errors import InputError, warn
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy


def read(path: Path) -> Sequence[Instance]:
    """Return the file's instances. Each is built, and so checked, only when it is asked for."""
    if (kind := kind_of(path)) == "npy":
        arrays = f"{with_windows.LAYOUT}, or (depot, locs),"
        cause = f"one array is no instance; save {arrays} with numpy.savez, under those names"
        raise InputError(cause, str(path))
    content = load_arrays(path) if kind == "npz" else load_pickle(path)
    layout = paired if paired.recognise(content) else with_windows
    try:
        records = layout.records(content, path)
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    if not records:
        raise InputError("it holds no instance", str(path))

    def make(index: int) -> Instance:
        """Build the instance at this index, and name the file and the index in any error."""
        try:
            instance: Instance = layout.from_record(records[index], f"{path.stem}-{index}")
        except InputError as error:
            places = [str(path), f"instance {index}", error.where]
            raise InputError(error.cause, ", ".join(filter(None, places))) from None
        return instance

    make(0)  # This refuses a file of something else at once.
    if layout is paired:
        warn(paired.ASSUMED, str(path))
    return Lazy(len(records), make)
