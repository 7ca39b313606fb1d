"""The tree of branch and cut. With the duals at its branches, it is the proof."""

from dataclasses import dataclass, field
from typing import NamedTuple

from baselines.dp.bounds.cuts.cut import Inequality
from baselines.dp.bounds.cuts.duals import CutDuals
from baselines.dp.network.bits import Ints
from baselines.dp.network.scale import Scale


@dataclass
class CutBranch:
    """The routes that use an arc of each `required` cut, and none of a `forbidden` one."""

    value: int  # a bound on their travel, scaled
    required: tuple[Inequality, ...] = ()
    forbidden: tuple[Inequality, ...] = ()
    duals: CutDuals | None = None  # behind the value, unless that is its parent's
    children: list["CutBranch"] = field(default_factory=list)

    def halves(self, cut: Inequality) -> list["CutBranch"]:
        """Without the cut's arcs, and with one of them."""
        return [
            CutBranch(self.value, self.required, (*self.forbidden, cut)),
            CutBranch(self.value, (*self.required, cut), self.forbidden),
        ]


class BranchTree(NamedTuple):
    """The details of its grounds, by the network's nodes."""

    original: Ints
    scale: Scale
    root: CutBranch
    bound: int  # in ticks: a branch that is this high needs no children
