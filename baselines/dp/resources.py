"""The proving code knows its limits only through these types.

Work is counted in units of about a nanosecond.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from baselines.dp.network.bits import FAR

_Result = TypeVar("_Result")

WORK_A_LABEL = 400
"""The estimated work of one label, which turns an effort into a width.

Higher makes searches narrower than their effort allows, and lower makes them overrun it.
"""

WORK_A_BATCH = 10_000_000
"""The work after which a kernel returns to Python, so that limits and Ctrl-C take effect.

More delays those, and less spends more of the time on calls.
"""


class LimitReached(Exception):
    """The time or the memory has run out. What was proved so far stands."""


class Resources(Protocol):
    """The threads, time and memory that a proof may use."""

    threads: int

    def together(self, jobs: Sequence[Callable[[], _Result]]) -> list[_Result]:
        """Run the jobs on the threads, in any order, and return their results.

        No job is still running after this call.
        """

    def checkpoint(self, work: int = 0) -> None:
        """Book the work done since the last call. Raises LimitReached if the solve must end."""

    def affordable(self, size: int, purpose: str) -> int:
        """Return how many of `size` bytes may be used for this purpose."""


class Effort(NamedTuple):
    """What one step of a proof may spend."""

    work: int = FAR
    # This returns the share of the effort, from 0 to 1, that the step must by now do without.
    withdrawn: Callable[[], float] = lambda: 0.0
    at_once: int = FAR  # the most work without a checkpoint
