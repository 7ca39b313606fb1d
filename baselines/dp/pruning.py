"""Use the best route so far to shrink the network, and to give the labelling its bounds."""

import numpy as np

from baselines.dp.bounds.lagrangian import Lagrangian
from baselines.dp.labelling.search import Search
from baselines.dp.network.network import Network, mirror
from baselines.dp.network.tighten import tighten
from baselines.dp.proof import Proof


class Pruning:
    """Keeps in a network only what a route better than the best so far could use."""

    def __init__(self, proof: Proof, net: Network) -> None:
        self._proof, self._net = proof, net
        self._service = int(net.service.sum())
        # A makespan is at least the travel plus all the service.
        self._unavoidable = self._service if proof.timed else 0
        self._lagrangian: Lagrangian | None = None

    @property
    def _most_travel(self) -> int:
        return self._proof.cost - 1 - self._unavoidable

    @property
    def settled(self) -> bool:
        """More effort on the bounds would add little."""
        return self._lagrangian is not None and self._lagrangian.settled

    def _tighten(self) -> None:
        proof, net = self._proof, self._net
        if proof.complete or not proof.rules.tighten:
            return
        # After its last wait, the vehicle only drives and serves.
        end_by = int(net.earliest[:-1].max()) + self._service + self._most_travel
        end_by = min(end_by, proof.cost - 1) if proof.timed else end_by
        np.minimum(net.latest, min(net.latest[net.sink], end_by), out=net.latest)
        if not tighten(net, True, proof.check_clock):
            proof.raise_bound(proof.cost)

    def searches(self, effort: int) -> list[Search]:
        """Spend an effort on the bounds. Returns the labelling forward and backward, or nothing
        if the bounds have completed the proof."""
        proof, net, completions = self._proof, self._net, None
        self._tighten()
        if effort and not proof.complete and proof.rules.bounds and Lagrangian.fits(proof, net):
            self._lagrangian = self._lagrangian or Lagrangian(proof, net, self._most_travel)
            self._lagrangian.ascend(self._most_travel, effort, self._unavoidable)
            if not proof.complete:
                completions = self._lagrangian.completions(self._most_travel)
            self._tighten()
        if proof.complete:
            return []
        forward, backward = completions or (None, None)
        return [
            Search(proof, net, proof.timed, forward),
            Search(proof, mirror(net), proof.timed, backward),
        ]
