"""Switches for the tests and the ablation. No setting may change an optimum."""

from typing import NamedTuple


class Switches(NamedTuple):
    """Which of its rules, bounds and searches `dp` may use. By default it uses all."""

    tighten: bool = True
    near_detours_only: bool = True  # shortest paths skip the stops whose windows are far away
    lookahead: bool = True
    dominance: bool = True
    bounds: bool = True
    arc_elimination: bool = True
    potential_elimination: bool = True  # the part of arc elimination that rests on potentials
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
    # This multiplies every first effort. Near 0, tiny instances reach every stage.
    effort_scale: float = 1.0

    def checkable(self) -> "Switches":
        """Return these switches with every rule off that the certificate checker cannot follow."""
        return self._replace(
            symmetry=False,
            potential_elimination=False,
            haul=False,
            one_trees=False,
            near_detours_only=False,
        )
