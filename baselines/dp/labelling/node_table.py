"""What the labelling knows about a network before it starts."""

from typing import NamedTuple

import numpy as np

from baselines.dp.network.bits import FAR, Ints, size_of
from baselines.dp.network.network import ProofNetwork, cheapest_entry
from pdptw_bench.solving.kernels.jit import kernel


class NodeTable(NamedTuple):
    """The facts about each node that stay the same throughout a search."""

    entry: Ints  # the travel time of the cheapest arc into each node
    by_deadline: Ints  # the nodes, sorted by the latest end of their service
    first_position: Ints  # the number of nodes that must come before each, with the source
    last_position: Ints  # the sink's position, less the number that must come after each
    word_opens: Ints  # the least first position among the nodes of each word
    word_closes: Ints  # the greatest last position among them


@kernel
def _fill_table(net: ProofNetwork, nodes: NodeTable) -> None:
    """Fill in every field of `nodes` except `by_deadline`."""
    for word in range(len(nodes.word_opens)):
        opens, closes = FAR, 0
        for node in range(64 * word, min(64 * word + 64, len(net.earliest))):
            nodes.entry[node] = cheapest_entry(net, node)
            nodes.first_position[node] = size_of(net.before, node)
            nodes.last_position[node] = len(net.earliest) - 1 - size_of(net.after, node)
            opens = min(opens, nodes.first_position[node])
            closes = max(closes, nodes.last_position[node])
        nodes.word_opens[word], nodes.word_closes[word] = opens, closes


def node_table_of(net: ProofNetwork) -> NodeTable:
    """Return the node table of a network as it is now."""
    size, words = net.before.shape
    nodes = NodeTable(
        entry=np.empty(size, dtype=np.int64),
        by_deadline=(net.latest + net.service).argsort(kind="stable"),
        first_position=np.empty(size, dtype=np.int64),
        last_position=np.empty(size, dtype=np.int64),
        word_opens=np.empty(words, dtype=np.int64),
        word_closes=np.empty(words, dtype=np.int64),
    )
    _fill_table(net, nodes)
    return nodes
