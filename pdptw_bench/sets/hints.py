"""The hints that ship for the checker: one zip archive beside each set's table.

A member holds the hints of one or more proofs, under a hash of its content. It is a line of JSON,
followed by the weights of any potentials in binary, since those make up nearly all of the size.
CONTRIBUTING.md describes the format.
"""

import hashlib
import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pdptw_bench.formats.files import write_whole
from pdptw_bench.problem.errors import InputError
from pdptw_bench.sets import tables

FORMAT = b"pdptw-bench-hints/1"

Hints = list[dict[str, Any]]


def _packed(weights: list[int], nodes: int) -> tuple[int, bytes]:
    """Return the weights' common factor, and the rest of them in a form that compresses well.

    Node by node, each weight is written as its change from the state before. The sign goes to the
    lowest bit, and all the lowest bytes come first.
    """
    by_node = np.array(weights, dtype=np.int64).reshape(-1, nodes).T
    factor = max(1, int(np.gcd.reduce(by_node, axis=None)))
    changes = np.diff(by_node // factor, axis=1, prepend=0).ravel()
    unsigned = np.where(changes < 0, -2 * changes - 1, 2 * changes).astype("<u4")
    return factor, unsigned.view(np.uint8).reshape(-1, 4).T.tobytes()


def _unpacked(factor: int, content: bytes, nodes: int) -> list[int]:
    """Return the weights that `_packed` has packed."""
    octets = np.frombuffer(content, dtype=np.uint8).reshape(4, -1).T
    unsigned = np.ascontiguousarray(octets).view("<u4").astype(np.int64)
    changes = np.where(unsigned % 2 == 1, -(unsigned + 1) // 2, unsigned // 2)
    weights: list[int] = (factor * changes.reshape(nodes, -1).cumsum(axis=1)).T.ravel().tolist()
    return weights


def encode(hints: Hints) -> bytes:
    """Return hints as the content of a member.

    In its JSON, `weights` holds only their common factor. The rest follows in binary.
    """
    cases = []
    binary = b""
    for case in hints:
        if potentials := case.get("potentials"):
            factor, content = _packed(potentials["weights"], len(potentials["spans"]))
            case = case | {"potentials": potentials | {"weights": factor}}
            binary += content
        cases.append(case)
    return json.dumps(cases, separators=(",", ":")).encode() + b"\n" + binary


def decode(content: bytes) -> Hints:
    """Return the hints that the content of a member holds."""
    member = io.BytesIO(content)
    hints: Hints = json.loads(member.readline())
    for potentials in (case["potentials"] for case in hints if "potentials" in case):
        nodes = len(potentials["spans"])
        packed = member.read(4 * nodes * len(potentials["base"]))
        potentials["weights"] = _unpacked(potentials["weights"], packed, nodes)
    return hints


def name_of(content: bytes) -> str:
    """Return the name under which a member is stored, and by which a table refers to it."""
    return hashlib.sha256(content).hexdigest()[:10]


def path_of(set_name: str) -> Path:
    """Return the path of a set's archive."""
    return tables.FOLDER / f"{set_name}.hints.zip"


def read_member(set_name: str, name: str) -> bytes:
    """Return the content of one member of a set's archive."""
    try:
        with zipfile.ZipFile(path_of(set_name)) as archive:
            if archive.comment == FORMAT:
                return archive.read(name)
    except (OSError, KeyError, zipfile.BadZipFile):
        pass
    raise InputError(
        f"its hints {name} cannot be read; reinstall pdptw-bench", str(path_of(set_name))
    )


def write_archive(set_name: str, members: Mapping[str, bytes]) -> None:
    """Replace a set's archive. The same members always give the same bytes."""
    if not members:
        path_of(set_name).unlink(missing_ok=True)
        return
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.comment = FORMAT
        for name in sorted(members):
            archive.writestr(zipfile.ZipInfo(name), members[name], zipfile.ZIP_LZMA)
    write_whole(path_of(set_name), file.getvalue())
