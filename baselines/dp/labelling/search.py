"""Run the labelling once, within a width, an effort and the limits."""

from typing import NamedTuple

import numpy as np

from baselines.dp.bounds.completion import Completion, from_entries, scaled, unscaled
from baselines.dp.labelling import layers, loop
from baselines.dp.labelling.extension import Goal
from baselines.dp.labelling.outlook import outlook_of
from baselines.dp.network.bits import FAR, Ints
from baselines.dp.network.network import Network
from baselines.dp.proof import Proof
from pdptw_bench.solving.kernels.jit import batch

WORK_A_LABEL = 400
"""Work is counted by the kernels, in units of about a nanosecond."""

_BATCH = 10_000_000
_URGENT = 8
_MEMORY_SHARE = 0.5
_WIDEST = 2**26
_LONGEST_TRAIL = 2**31 - 1


class Outcome(NamedTuple):
    exact: bool  # nothing of interest was left out
    found: bool
    dropped: int  # the best rank that a beam left out, or FAR


class Search:
    """The labelling over one direction of a network. Make a new one once the network changes."""

    def __init__(
        self, proof: Proof, net: Network, timed: bool, completion: Completion | None = None
    ) -> None:
        self._proof, self._net = proof, net
        self._timed, self._outlook = timed, outlook_of(net)
        entry = self._outlook.entry
        self._completion = completion or from_entries(entry if proof.rules.bounds else 0 * entry)
        self._penalty = self._completion.penalty
        if timed:
            self._penalty = self._penalty + scaled(self._completion.scale, net.service)

    def _allocate(self, width: int, labels: int) -> tuple[layers.Layers, bool]:
        words = self._net.before.shape[1]
        width_bytes, step_bytes = layers.bytes_per_label(words), layers.STEP.itemsize
        room = self._proof.affordable(width * width_bytes + labels * step_bytes, _MEMORY_SHARE)
        share = max(room // 2, room - labels * step_bytes)
        given_width = max(1, min(width, _WIDEST, share // width_bytes))
        given_labels = min(labels, _LONGEST_TRAIL, (room - given_width * width_bytes) // step_bytes)
        urgent = _URGENT if self._proof.rules.lookahead else 0
        store = layers.allocate(given_width, max(1, given_labels), words, urgent)
        return store, given_width < width or given_labels < labels

    def run(self, most: int, width: int, *, beam: bool, effort: int = FAR) -> Outcome:
        """Look for the cheapest route that costs at most `most`, and offer it to the proof.

        A beam keeps the best `width` labels of a layer; an exact search gives up at a wider one.
        """
        proof, net, scale = self._proof, self._net, self._completion.scale
        if proof.complete:
            return Outcome(exact=True, found=False, dropped=FAR)
        size, timed, backward = len(net.earliest), self._timed, net.source != 0
        start = int(net.earliest[net.source])
        if timed and backward:
            start = max(start, -most)
        cutoff = int(scaled(scale, -start if timed and backward else most))
        goal = Goal(start, timed, cutoff, beam, proof.rules.dominance, self._penalty, self._outlook)
        store, short = self._allocate(width, min(width * size, effort // 100 + size) + 1)
        route: Ints = np.empty(size - 2, dtype=np.int64)
        now, phase = store.progress[0], loop.STARTING
        try:
            while phase < loop.FINISHED and now["work"] < effort:
                proof.check_clock()
                until = min(effort, int(now["work"]) + batch(_BATCH))
                phase = loop.advance(net, goal, self._completion, store, route, until)
            if phase == loop.FINISHED:
                proof.offer(net.original[route[::-1] if backward else route])
        finally:
            proof.stats["labels"] += int(now["trail_end"])
            ended = phase in (loop.FINISHED, loop.DIED_OUT)
            if timed == proof.timed and not (timed and backward) and phase != loop.STARTING:
                # Every better route runs through a label that was dropped, or that is still alive.
                rank = int(now["dropped"] if ended else now["floor"])
                proof.raise_bound(min(most + 1, unscaled(scale, rank)))
        exact = ended and now["dropped"] == FAR
        proof.cramped = short and (phase == loop.OUT_OF_ROOM or now["dropped"] < FAR)
        found = phase == loop.FINISHED
        return Outcome(bool(exact), found, int(now["dropped"]))
