"""The parts of the memetic algorithm that can be left out, to measure what each is worth."""

from typing import NamedTuple


class Parts(NamedTuple):
    """Switches for the ablation. The solver has them all on."""

    crossover: bool = True  # splice two parents
    splice_back: bool = True  # splice a champion with itself as it was before the local search
    annealing: bool = True  # accept some worse routes
    soft_constraints: bool = True  # pass through late and overloaded routes
    violations_first: bool = True  # search where an infeasible route breaks a rule
    restarts: bool = True  # construct the population anew when it has stalled
    segment_moves: bool = True  # ruin and recreate within a segment
    string_moves: bool = True  # shift or reverse whole strings
    wide_moves: bool = True  # ruin and recreate over the whole route
    learning: bool = True  # give more work to the kinds of move that gain more
