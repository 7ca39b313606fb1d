"""Switches for the tests and the ablation. No setting may change an optimum."""

from typing import NamedTuple


class Switches(NamedTuple):
    tighten: bool = True
    lookahead: bool = True
    dominance: bool = True
    bounds: bool = True
    arc_elimination: bool = True
    potential_elimination: bool = True  # the part of it that rests on potentials
    ng_routes: bool = True
    one_trees: bool = True
    cuts: bool = True
    zero_half_cuts: bool = True
    potentials: bool = True
    symmetry: bool = True
    shared_places: bool = True
    haul: bool = True
    bidirectional: bool = True
    local_search: bool = True
    by_position: bool | None = None  # which clock the ng-routes use; None to choose
    clock: int | None = None  # which clock the potentials use; None to choose
    effort_scale: float = 1.0  # of every first effort: near 0, tiny instances reach every stage

    def checkable(self) -> "Switches":
        """Without the arguments that the checker of certificates cannot follow."""
        return self._replace(
            symmetry=False, potential_elimination=False, haul=False, one_trees=False
        )
