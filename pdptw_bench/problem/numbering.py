"""Record what a bare number in a route means: a node, or a location as the user counts them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

NUMBERINGS = ("node", "location")

_solvers_at_work: list[None] = []  # an entry for each solver that is running in this process


class Origin(NamedTuple):
    """What an instance keeps of its source: above all, how the source numbers its places."""

    positions: Sequence[int]  # each location's position in the source, from 0
    first_id: int = 0  # the file's own id of position 0
    fleet: bool = False  # the instance is one route, cut from a fleet's file
    end: int | None = None  # the position of a last node that stands for the depot
    own_numbers: bool = True  # its user is likely to think of stops by these numbers
    notes: Mapping[str, Mapping[str, str]] | None = None  # a sheet's other columns, by stop
    labels: Sequence[str] = ()  # by position: a published file's own names, such as +1 for 1+
    times: str | None = None  # the unit that a sheet's setting `times` gives to its numbers


@contextmanager
def inside_a_solver() -> Iterator[None]:
    """Mark the time in which a solver runs, for all threads of the process.

    Meanwhile `judge` takes numbers as nodes without a warning, and no doubts are raised.
    """
    _solvers_at_work.append(None)
    try:
        yield
    finally:
        _solvers_at_work.pop()


def is_inside_a_solver() -> bool:
    """Whether a solver is running in this process."""
    return bool(_solvers_at_work)
