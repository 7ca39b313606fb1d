"""Drop the largest shipped hints until the wheel fits its limit, sparing the chief sets longest."""

import zipfile
from typing import NamedTuple

from benchmarks.references.proving import ReferenceTable
from pdptw_bench.sets import hints, tables
from pdptw_bench.sets.catalogue import SETS

# The room for all tables and archives. The code takes most of another megabyte, so with more the
# wheel would pass its limit; with less, fewer proofs can be verified without a solver.
_MOST_BYTES = 9_000_000
_BYTES_A_MEMBER = 100  # what a zip archive adds to each member
_CHIEF_SETS = ("paper", "varied", "frontier")

# A chief set's hints count as this many times smaller than they are. If it is larger, one of them
# displaces more hints of the other sets; at 1, size alone decides.
_CHIEF_WEIGHT = 20

# A chief set always keeps the hints of this share of its proofs, which a test holds it to.
_LEAST_CHIEF_SHARE = 0.95


class _Member(NamedTuple):
    """One member of a set's archive of hints. Members sort by their weighted size."""

    weighted_size: float
    size: int
    set_name: str
    name: str


def _is_chief(name: str) -> bool:
    """Whether a set's hints are spared longest: it is in `_CHIEF_SETS`, or is classic TSPTW."""
    is_classic = len(SETS[name].objectives) == 3
    return name in _CHIEF_SETS or is_classic


def _can_spare(name: str, gone: set[str]) -> bool:
    """Whether a set keeps enough hints without the members that are named in `gone`."""
    if not _is_chief(name):
        return True
    proved = [entry for entry in tables.read_table(name) if entry.proved]
    kept = [entry for entry in proved if entry.has_hints and entry.hints not in gone]
    return len(kept) >= _LEAST_CHIEF_SHARE * len(proved)


def _members() -> list[_Member]:
    """List the members of every archive."""
    members = []
    for name in SETS:
        if hints.path_of(name).exists():
            with zipfile.ZipFile(hints.path_of(name)) as archive:
                for info in archive.infolist():
                    size = info.compress_size + _BYTES_A_MEMBER
                    weighted_size = size / _CHIEF_WEIGHT if _is_chief(name) else size
                    members.append(_Member(weighted_size, size, name, info.filename))
    return members


def main() -> None:
    members = sorted(_members())
    total = sum(path.stat().st_size for path in tables.FOLDER.iterdir())
    dropped: dict[str, set[str]] = {}
    while total > _MOST_BYTES:
        member = members.pop()
        gone = dropped.get(member.set_name, set()) | {member.name}
        if _can_spare(member.set_name, gone):
            dropped[member.set_name] = gone
            total -= member.size
    for name, gone in dropped.items():
        table = ReferenceTable(name)
        for key, entry in table.entries.items():
            if entry.hints in gone:
                table.entries[key] = entry._replace(hints=tables.NOT_SHIPPED)
        table.save()
    print(f"Dropped {sum(map(len, dropped.values()))} hints; {total / 1e6:.2f} MB are left.")


if __name__ == "__main__":
    main()
