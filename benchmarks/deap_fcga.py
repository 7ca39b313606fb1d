"""This is the paper's FCGA as a user of DEAP would write it, for `genetic_speed` to time.

It keeps the instance in Python lists, which are several times as quick here as NumPy arrays.
"""

import random
from typing import Any

from deap import base, creator, tools

import pdptw_bench as pb

creator.create("Fitness", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.Fitness)

Genes = list[int]


def _uox(child: Genes, mate: Genes, rank: Genes) -> None:
    """Cross in place by UOX: put a random half of the child's genes in the mate's order."""
    gaps = [position for position in range(len(child)) if random.random() < 0.5]
    moved = {child[position] for position in gaps}
    for position, gene in zip(gaps, (gene for gene in mate if gene in moved), strict=True):
        child[position] = gene


def _mx1(child: Genes, mate: Genes, rank: Genes) -> None:
    """Cross in place by MX1: each position takes the parents' gene of lower rank, by a swap."""
    other = mate[:]
    for position in range(len(child)):
        if child[position] != other[position]:
            first = rank[child[position]] < rank[other[position]]
            winner, loser = (child, other) if first else (other, child)
            place = loser.index(winner[position], position)
            loser[position], loser[place] = loser[place], loser[position]


def _mx2(child: Genes, mate: Genes, rank: Genes) -> None:
    """Cross in place by MX2: take the lower-ranked of the parents' first unused genes, in turn."""
    first, second = child[:], mate[:]
    for position in range(len(child)):
        child[position] = gene = first[0] if rank[first[0]] < rank[second[0]] else second[0]
        first.remove(gene)
        second.remove(gene)


def _two_point(child: Genes) -> None:
    """Swap two random genes."""
    first, second = random.sample(range(len(child)), 2)
    child[first], child[second] = child[second], child[first]


def _toolbox(instance: pb.Instance, crossover: str) -> Any:
    """Return a DEAP toolbox with the operators and the fitness for an instance."""
    arrays = instance.arrays
    travel, earliest, latest, service, load, pickup = (part.tolist() for part in arrays[:6])
    capacity = arrays.capacity
    stops = range(1, len(earliest))

    def evaluate(genes: Genes) -> tuple[float]:
        """Move each pickup before its delivery, and return the makespan plus penalties."""
        places = {gene: position for position, gene in enumerate(genes)}
        here = 0
        clock = 0.0
        on_board = 0.0
        excess = 0.0
        for position, stop in enumerate(genes):
            if pickup[stop] and (place := places[pickup[stop]]) > position:
                genes[position], genes[place] = pickup[stop], stop
                places[pickup[stop]] = position
                stop = pickup[stop]
            clock = max(clock + travel[here][stop], earliest[stop])
            on_board += load[stop]
            excess += max(0, clock - latest[stop]) + max(0, on_board - capacity)
            clock += service[stop]
            here = stop
        infeasibility = 1e6 if excess > 0 else 0.0
        return (clock + 10 * excess + infeasibility,)

    toolbox = base.Toolbox()
    rank = [opens + closes for opens, closes in zip(earliest, latest, strict=True)]
    toolbox.register("order", random.sample, stops, len(stops))
    toolbox.register("individual", tools.initIterate, creator.Individual, toolbox.order)
    toolbox.register("mate", {"uox": _uox, "mx1": _mx1, "mx2": _mx2}[crossover], rank=rank)
    toolbox.register("mutate", _two_point)
    toolbox.register("evaluate", evaluate)
    return toolbox


def fcga(instance: pb.Instance, crossover: str, generations: int, rate: float, tuned: bool) -> int:
    """Search for the least makespan, and return the number of evaluations.

    `tuned` replaces DEAP's own `clone`, a deep copy, with a shallow one.
    """
    toolbox = _toolbox(instance, crossover)
    size = 100
    family = 4
    if tuned:
        toolbox.register("clone", creator.Individual)

    def child_of(father: Any, mate: Any) -> Any:
        child = toolbox.clone(father)
        if random.random() < rate:
            toolbox.mate(child, mate)
        if child in (father, mate):
            toolbox.mutate(child)
        child.fitness.values = toolbox.evaluate(child)
        return child

    population = tools.initRepeat(list, toolbox.individual, size)
    for member in population:
        member.fitness.values = toolbox.evaluate(member)
    for _ in range(generations):
        champions = []
        for turn, father in enumerate(population):
            mates = tools.selRandom(population[:turn] + population[turn + 1 :], family)
            champions += tools.selBest([child_of(father, mate) for mate in mates], 1)
        population = tools.selBest(champions + population, size)
    return size + generations * size * family
