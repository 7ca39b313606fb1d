"""The population, and the selection of those who survive a generation."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdptw_bench.genetic.genes import Genes, copy
from pdptw_bench.genetic.rng import Rng, new_rng
from pdptw_bench.solving.kernels.jit import inline, routine

Counter = NDArray[np.int64]
"""An array of one number, so that kernels can change it."""


class Population(NamedTuple):
    """The whole state of a search, which lets it pause after any family.

    Chromosomes stay in their rows of `genes`; only the row numbers move.
    """

    genes: Genes
    fitness: NDArray[np.float64]  # by row
    members: NDArray[np.uint32]  # the paper's P, as rows, fittest first
    champions: NDArray[np.uint32]  # the paper's T: `completed` rows, fittest first, then free rows
    merged: NDArray[np.uint32]  # scratch
    family: int
    rng: Rng
    completed: Counter  # the families bred so far in this generation
    generation: Counter  # the generations completed; -1 until the first population is built
    evaluations: Counter
    best: Genes  # the fittest chromosome so far
    best_fitness: NDArray[np.float64]
    best_found_at: Counter  # the count of evaluations when `best` was found


def new_population(stops: int, size: int, family: int, seed: int) -> Population:
    """Make room for a population of `size` routes. `evolve` builds its first members."""
    rows = 2 * size + 1  # one more for the child that challenges the last family's champion
    return Population(
        genes=np.zeros((rows, stops), dtype=np.uint16),
        fitness=np.full(rows, math.inf),
        members=np.arange(size, dtype=np.uint32),
        champions=np.arange(size, rows, dtype=np.uint32),
        merged=np.zeros(2 * size, dtype=np.uint32),
        family=int(family),
        rng=new_rng(seed),
        completed=np.zeros(1, dtype=np.int64),
        generation=np.full(1, -1, dtype=np.int64),
        evaluations=np.zeros(1, dtype=np.int64),
        best=np.zeros(stops, dtype=np.uint16),
        best_fitness=np.full(1, math.inf),
        best_found_at=np.zeros(1, dtype=np.int64),
    )


@inline
def add_champion(population: Population, fitness: float) -> None:
    """Add the chromosome in the first free row to the champions, which stay sorted by fitness.

    It goes behind those of equal fitness. If it is the fittest so far, it is also kept as `best`.
    """
    champions = population.champions[: population.completed[0] + 1]
    row = champions[-1]
    population.fitness[row] = fitness
    low, high = 0, len(champions) - 1
    while low < high:
        middle = (low + high) >> 1
        behind = population.fitness[champions[middle]] <= fitness
        low, high = (middle + 1, high) if behind else (low, middle)
    for place in range(len(champions) - 1, low, -1):
        champions[np.uint64(place)] = champions[np.uint64(place - 1)]
    champions[low] = row
    population.completed[0] += 1
    if fitness < population.best_fitness[0]:
        copy(population.genes[row], population.best)
        population.best_fitness[0] = fitness
        population.best_found_at[0] = population.evaluations[0]


@routine
def select_survivors(population: Population) -> None:
    """Keep the fittest of the members and champions, duplicates included, and end the generation.

    This is (mu + lambda) selection. A champion wins a tie, which lets the population drift across
    routes of equal fitness.
    """
    members = population.members
    champions = population.champions
    merged = population.merged
    fitness = population.fitness
    size = len(population.members)
    old = new = 0
    for place in range(2 * size):
        if old == size or (new < size and fitness[champions[new]] <= fitness[members[old]]):
            merged[place] = champions[new]
            new += 1
        else:
            merged[place] = members[old]
            old += 1
    for place in range(size):
        members[place] = merged[place]
        champions[place] = merged[size + place]  # the losers' rows are free again
    population.completed[0] = 0
    population.generation[0] += 1
