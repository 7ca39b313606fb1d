"""The questions that every lower bound answers."""

from abc import ABC, abstractmethod

from baselines.dp.labelling.search import Ranking
from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Grounds, Proof
from baselines.dp.resources import Effort


class Bound(ABC):
    """A bound on the travel of those routes of a network that beat the proof's best."""

    value = 0  # in ticks: how high it is
    settled = False  # more effort would add little
    bytes_held = 0  # during a search

    def __init__(self, proof: Proof, net: ProofNetwork) -> None:
        self._proof, self._net = proof, net

    def work(self, effort: Effort) -> None:
        """Improve, pass the bound on to the proof even if a limit strikes, and eliminate."""
        try:
            self.improve(effort)
        finally:
            self._proof.raise_travel_bound(self.value, self.grounds())
        if self._proof.switches.arc_elimination and not self._proof.complete:
            self.eliminate()

    @abstractmethod
    def improve(self, effort: Effort) -> None:
        """Raise `value`."""

    @abstractmethod
    def grounds(self) -> Grounds:
        """The dual solution behind `value`."""

    def eliminate(self) -> None:  # noqa: B027
        """Drop from the network the arcs and times that no better route uses."""

    def ranking(self, ranking: Ranking, backward: bool) -> Ranking:
        """Add what this bound knows about the rest of a label's route."""
        return ranking
