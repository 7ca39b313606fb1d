"""The built-in crossovers by name. To add one, write its file and add its name to the import.

Its file defines `crossover(tools, rng, father, mate, child)`, a part of a kernel. That writes one
child and leaves the parents alone. Given two equal parents, it must give that parent again.
"""

from collections.abc import Callable
from types import ModuleType

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.genetic.operators.crossovers import (  # noqa: F401
    cycle,
    edge,
    mx1,
    mx2,
    ox,
    ox2,
    pmx,
    uox,
)
from pdptw_bench.genetic.operators.crossovers.tools import Tools
from pdptw_bench.genetic.rng import Rng
from pdptw_bench.solving.kernels.jit import inline

CROSSOVERS: dict[str, Callable[..., None]] = {
    name: file.crossover
    for name, file in sorted(globals().items())
    # The test of the package leaves out the modules that pytest adds to the globals.
    if isinstance(file, ModuleType) and file.__package__ == __package__
}


@inline
def _no_crossover(
    index: int, tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes
) -> None:
    """Do nothing. This ends the chain that `_by_index` builds."""
    pass


def _by_index(crossovers: list[Callable[..., None]]) -> Callable[..., None]:
    """Return a part of a kernel that calls the crossover with a given index.

    It is a chain of ifs, since a kernel cannot index a list of functions.
    """
    if not crossovers:
        return _no_crossover
    first = crossovers[0]
    others = _by_index(crossovers[1:])

    @inline
    def cross(index: int, tools: Tools, rng: Rng, father: Genes, mate: Genes, child: Genes) -> None:
        """Call the first crossover if `index` is 0, or else pass the call on to the others."""
        if index == 0:
            first(tools, rng, father, mate, child)
        else:
            others(index - 1, tools, rng, father, mate, child)

    return cross


cross_by_index = _by_index([*CROSSOVERS.values()])
