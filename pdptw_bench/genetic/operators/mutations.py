"""The paper's two mutations (section 3.4), in place."""

from pdptw_bench.genetic.genes import Genes
from pdptw_bench.solving.kernels.jit import inline

MUTATIONS = ("two-point", "two-opt")
TWO_POINT = 0  # its index in MUTATIONS


@inline
def two_point(genes: Genes, first: int, last: int) -> None:
    """Exchange two genes."""
    genes[first], genes[last] = genes[last], genes[first]


@inline
def two_opt(genes: Genes, first: int, last: int) -> None:
    """Reverse the genes from `first` to `last`."""
    for step in range((last - first + 1) // 2):
        two_point(genes, first + step, last - step)
