"""The local search: simulated annealing, in which three kinds of move take turns.

The segment moves work on one region of the route, and the string moves and the wide moves on all of
it. The penalty for lateness and overload rises as the temperature falls.
"""

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.memetic.annealer import Annealer, Penalties, strict_weights, weights_for
from pdptw_bench.genetic.memetic.learning import (
    SEGMENT_MOVES,
    STRING_MOVES,
    WIDE_MOVES,
    note_turn,
    share_out,
)
from pdptw_bench.genetic.memetic.segment import Weights
from pdptw_bench.genetic.memetic.segment_moves import move_in_segments, work_of_a_move
from pdptw_bench.genetic.memetic.string_moves import move_strings
from pdptw_bench.genetic.memetic.wide_moves import move_widely
from pdptw_bench.genetic.rng import Rng, random_fraction
from pdptw_bench.solving.kernels.jit import inline, routine

_COOLING_STEPS = 10
"""The number of temperatures in a search.

More make each turn too short to be worth setting up, and fewer make the cooling abrupt.
"""

_FINAL_TEMPERATURE = 0.05
"""The last temperature as a share of the first. Higher leaves flaws; lower wastes moves."""

_STRING_HEAT = 2.0
"""The temperature of the string moves, as a multiple of that of the other moves.

They need more, since they mend nothing that they break. With less, few of them are accepted; with
more, they undo the work of the other moves.
"""

_REACH_IN_SEGMENTS = 4.0
"""A route of up to so many segments gets moves on the whole route in every search.

A longer one gets them in proportionally fewer searches. Its windows keep each stop near its place,
so those moves find little there, and they disturb what lies outside the region.
"""

# The first searches are short, so that a good route comes soon. Later ones are longer, since slow
# cooling finds better routes. The usual work is a given number of segment moves for each stop.
# A search gets a share of the work done so far, but within a lower and an upper limit.
_SHARE_OF_WORK_DONE = 1 / 25  # with more, a search would overrun a time limit by more
_SHORTEST_SEARCH = 0.4  # the lower limit, as a share of the usual work
_MOST_WORK_AT_FIRST = 1e7  # caps the lower limit; more would delay a large instance's first route
_LONGEST_SEARCH = 3.0  # the upper limit, as a multiple of the usual; more starves the crossover
_MOST_WORK = 2e8  # caps the upper limit; more would leave Ctrl-C unanswered for too long


@inline
def work_for(annealer: Annealer, stops: int, moves_per_stop: float, work_done: float) -> float:
    """Return how much work to spend on a region of `stops` stops, after `work_done` in all."""
    usual = moves_per_stop * stops * work_of_a_move(min(annealer.segment_length, stops))
    least = min(_SHORTEST_SEARCH * usual, _MOST_WORK_AT_FIRST)
    most = min(_LONGEST_SEARCH * usual, _MOST_WORK)
    return min(max(least, _SHARE_OF_WORK_DONE * work_done), most)


@inline
def _avoidable_travel(annealer: Annealer, genes: Genes, region: tuple[int, int]) -> float:
    """Return by how much a region's arcs exceed the cheapest from the same stops, on average."""
    first, end = region
    avoidable = 1.0
    for position in range(first + 1, end):
        tail = genes[position - 1]
        road = annealer.ticks.travel[tail, genes[position]]
        if road <= annealer.ticks.horizon:
            avoidable += road - annealer.cheapest_exit[tail]
    return avoidable / (end - first)


@routine
def _take_turns(
    annealer: Annealer,
    weights: Weights,
    rng: Rng,
    genes: Genes,
    region: tuple[int, int],
    temperature: float,
    work: float,
) -> None:
    """Give each kind of move its share of the work at one temperature, and note what it gains."""
    ticks = annealer.ticks
    graph = annealer.graph
    departure = annealer.route[0].leave
    for kind in (WIDE_MOVES, STRING_MOVES, SEGMENT_MOVES):
        own_work = work * annealer.shares.share[kind]
        if own_work <= 0:
            continue
        if kind == WIDE_MOVES:
            removal = annealer.removal
            paths = annealer.paths
            gain = move_widely(
                ticks, weights, graph, removal, paths, rng, genes, departure, temperature, own_work
            )
        elif kind == STRING_MOVES:
            hotter = _STRING_HEAT * temperature
            gain = move_strings(
                ticks, weights, graph, annealer.strings, rng, genes, departure, hotter, own_work
            )
        else:
            gain = move_in_segments(annealer, weights, rng, genes, region, temperature, own_work)
        if temperature > 0:
            note_turn(annealer.shares, kind, gain / temperature, own_work)


@routine
def anneal(
    annealer: Annealer,
    rng: Rng,
    genes: Genes,
    region: tuple[int, int],
    temperature: float,
    penalties: Penalties,
    work: float,
) -> None:
    """Cool geometrically with a rising penalty, and then descend under the strict penalty.

    The unit of `temperature` is the region's mean avoidable travel.
    """
    temperature *= _avoidable_travel(annealer, genes, region)
    reach = _REACH_IN_SEGMENTS * annealer.segment_length / len(genes)
    whole_route = annealer.graph.in_use and random_fraction(rng) < reach
    work_per_step = work / _COOLING_STEPS
    for step in range(_COOLING_STEPS + 1):
        if step < _COOLING_STEPS:
            cooling = _FINAL_TEMPERATURE ** (step / _COOLING_STEPS)
            raised = Penalties(penalties.warp / cooling, penalties.overload)
            weights = weights_for(annealer, raised, 0.5 * cooling)
        else:
            cooling = 0.0
            weights = strict_weights(annealer)
        share_out(annealer.shares, whole_route)
        _take_turns(annealer, weights, rng, genes, region, temperature * cooling, work_per_step)
