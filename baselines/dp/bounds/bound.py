"""The interface that every lower bound implements."""

from abc import ABC, abstractmethod

from baselines.dp.labelling.search import Ranking
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import Effort


class Bound(ABC):
    """A lower bound on the travel of those routes of a network that beat the incumbent."""

    value = 0  # the bound, in ticks
    settled = False  # whether more effort would add little
    bytes_held = 0  # the memory that the bound keeps while a labelling search runs

    def __init__(self, proof: Proof, net: ProofNetwork) -> None:
        self._proof = proof
        self._net = net

    def work(self, effort: Effort) -> None:
        """Improve the bound, pass it on to the proof, and then eliminate arcs.

        The proof gets the bound even if a limit interrupts the improvement.
        """
        try:
            self.improve(effort)
        finally:
            self._proof.raise_travel_bound(self.value, self.grounds())
        if self._proof.switches.arc_elimination and not self._proof.complete:
            self.eliminate()

    @abstractmethod
    def improve(self, effort: Effort) -> None:
        """Spend the effort on raising `value`."""

    @abstractmethod
    def grounds(self) -> Grounds:
        """Return the grounds for `value`, which hold the dual solution behind it."""

    def eliminate(self) -> None:  # noqa: B027
        """Drop from the network the arcs and times that no better route uses."""

    def ranking(self, ranking: Ranking, backward: bool) -> Ranking:
        """Return the ranking, with what this bound knows about the rest of a label's route."""
        return ranking
