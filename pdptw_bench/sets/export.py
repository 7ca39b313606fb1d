"""Write a set as files that any program can read."""

import csv
import io
from contextlib import suppress
from pathlib import Path

from pdptw_bench.formats.files import file_name, write_whole
from pdptw_bench.formats.writing import to_json
from pdptw_bench.problem.errors import InputError
from pdptw_bench.sets.catalogue import InstanceSet
from pdptw_bench.sets.shipped import reference

REFERENCES = "references.csv"

# The header of every version of the export begins with these columns, which is how we know one.
_COLUMNS = "instance,file,objective,cost,bound,proved,route"


def _refuse_other_file(path: Path, beginning: str) -> None:
    """Raise InputError if there is a file at `path` that does not start with `beginning`."""
    with suppress(OSError):
        if not path.read_bytes().startswith(beginning.encode()):
            raise InputError("this file holds something else; choose another folder", str(path))


def export_set(found: InstanceSet, folder: Path, first: int | None) -> int:
    """Write a set's instances as JSON and their references as CSV. Returns how many instances.

    `first` limits it to so many instances. Only a file that an export has written is replaced.
    """
    _refuse_other_file(folder / REFERENCES, _COLUMNS)
    instances = found.instances()[:first]
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    for instance in instances:
        path = folder / f"{file_name(instance.name)}.json"
        content = to_json(instance)
        _refuse_other_file(path, content)
        write_whole(path, content)
        for objective in found.objectives:
            if known := reference(instance, objective):
                facts = known.cost, known.bound, known.proved, " ".join(known.route or ())
                table.writerow([instance.name, path.name, objective, *facts, known.verified])
    write_whole(folder / REFERENCES, f"{_COLUMNS},verified\n{text.getvalue()}")
    return len(instances)
