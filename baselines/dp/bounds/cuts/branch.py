"""The tree of branch and cut. With the duals at its branches, it is the proof."""

from dataclasses import dataclass, field
from typing import NamedTuple

from baselines.dp.bounds.cuts.cut import Inequality
from baselines.dp.bounds.cuts.duals import CutDuals
from baselines.dp.network.bits import Ints
from baselines.dp.network.scale import Scale


@dataclass
class CutBranch:
    """A branch of the tree.

    It stands for the routes that use an arc of each `required` cut, and no arc of a `forbidden`
    one.
    """

    value: int  # a lower bound on their travel, in scaled units
    required: tuple[Inequality, ...] = ()
    forbidden: tuple[Inequality, ...] = ()
    duals: CutDuals | None = None  # the duals behind `value`; None if that is the parent's
    children: list["CutBranch"] = field(default_factory=list)

    def halves(self, cut: Inequality) -> list["CutBranch"]:
        """Return two children: the first forbids the cut's arcs, and the second requires one."""
        return [
            CutBranch(self.value, self.required, (*self.forbidden, cut)),
            CutBranch(self.value, (*self.required, cut), self.forbidden),
        ]


class BranchTree(NamedTuple):
    """The details of the grounds of `CutBound`, with nodes numbered as in the network."""

    original: Ints  # each node's number in the instance
    scale: Scale
    root: CutBranch
    bound: int  # in ticks: a branch that is this high needs no children
