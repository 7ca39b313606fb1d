"""A coarse picture of all routes: where and roughly when the vehicle is, and what it may have done.

A job is a request or a visit. Along a route it is waiting, then on board, then done.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baselines.dp.labelling.potential_table import OPENING, POSITION
from baselines.dp.network.bits import Ints, sizes, unpacked
from baselines.dp.network.network import ProofNetwork
from pdptw_bench.problem.ticks import Ticks

WAITING, ON_BOARD, DONE = range(3)
ROOM = 64
"""Loads are rounded down to steps so coarse that the capacity is below this many. More steps lose
less by rounding, but make the knapsack of each move slower."""

_LANES = 8  # the width of a vector instruction; the jobs are padded to a multiple of it


class JobTable(NamedTuple):
    """The jobs, numbered by their openings, and what each node does to its job.

    The source and the sink share a last job, whose status never changes.
    """

    job: Ints  # by node
    before: Ints  # by node: its job's status on arrival
    after: Ints  # by node: its job's status on leaving
    loads: NDArray[np.int32]  # by job, in steps
    step: int  # the load that counts as one step
    weights: int  # how many a job has in a state: one for done, and one for on board if any can be


class ClockSpans(NamedTuple):
    """Each node's window on a clock, cut at the multiples of 2**shift from `origin`."""

    clock: int
    origin: int
    shift: int
    first: Ints  # by node, and one more entry
    node: Ints  # by span, as are the rest
    opens: Ints
    closes: Ints


class States(NamedTuple):
    """The states of the relaxation, with the statuses that each allows.

    A span has a state for each of a few nodes that the vehicle may come from, and one for all the
    others. That keeps routes apart which would otherwise pool what they have done.
    """

    spans: ClockSpans
    state: NDArray[np.int32]  # by span and the node before
    first: Ints  # by span, and one more entry
    span: Ints  # by state, as are the rest
    arriving: NDArray[np.uint8]  # for each job, a bit for each status that it may have
    leaving: NDArray[np.uint8]
    job: Ints  # that of the state's node; -1 at the source and the sink
    begun: Ints  # the jobs from this one on are sure to be waiting


def jobs_of(ticks: Ticks, net: ProofNetwork) -> JobTable:
    """Return the jobs of a network."""
    stops = net.original[1:-1]
    pickup = ticks.pickup[stops]
    load = ticks.load[stops]
    firsts, job = np.unique(np.where(pickup > 0, pickup, stops), return_inverse=True)
    node_of_stop = net.original[:-1].argsort()
    rank_by_opening = net.earliest[node_of_stop[firsts]].argsort(kind="stable").argsort()
    job = rank_by_opening[job]
    count = int(job.max()) + 1
    before = np.where((pickup > 0) | (load < 0), ON_BOARD, WAITING)
    after = np.where((ticks.delivery[stops] > 0) | (load > 0), ON_BOARD, DONE)
    step = net.capacity // ROOM + 1
    loads = np.zeros((count // _LANES + 1) * _LANES, dtype=np.int32)
    loads[job] = np.abs(load) // step
    job = np.pad(job, 1, constant_values=len(loads) - 1)
    weights = 2 if ON_BOARD in before or ON_BOARD in after else 1
    return JobTable(job, np.pad(before, 1), np.pad(after, 1), loads, step, weights)


def _windows(net: ProofNetwork, clock: int) -> tuple[Ints, Ints]:
    """Return the earliest and the latest value of a clock at each node."""
    if clock == POSITION:
        earliest, latest = sizes(net.before), len(net.earliest) - 1 - sizes(net.after)
    else:
        end = net.earliest.max() if clock == OPENING else net.latest[net.sink]
        earliest, latest = net.earliest, np.minimum(net.latest, end)
    return earliest, np.maximum(earliest, latest)


def spans_of(net: ProofNetwork, clock: int, shift: int) -> ClockSpans:
    """Cut each node's window on a clock into spans of 2**shift."""
    earliest, latest = _windows(net, clock)
    origin = int(earliest[net.source])
    latest[net.source] = origin
    shift = min(shift, int(latest.max() - origin).bit_length())
    lowest = (earliest - origin) >> shift
    counts = ((latest - origin) >> shift) - lowest + 1
    first = np.concatenate(([0], np.cumsum(counts)))
    node = np.repeat(np.arange(len(counts)), counts)
    begins = origin + ((lowest[node] + np.arange(len(node)) - first[node]) << shift)
    closes = np.minimum(latest[node], begins + (1 << shift) - 1)
    return ClockSpans(clock, origin, shift, first, node, np.maximum(earliest[node], begins), closes)


def _statuses(
    jobs: JobTable, served: NDArray[np.bool_], due: NDArray[np.bool_]
) -> NDArray[np.uint8]:
    """Return, by row and job, a bit for each status that the job may have.

    A row of `served` marks the nodes that are known to be served, and the same row of `due` those
    that are known to be still to come.
    """
    possible = np.ones(len(jobs.loads), dtype=np.uint8)
    possible[jobs.job] = 0
    np.bitwise_or.at(possible, jobs.job, (1 << jobs.before | 1 << jobs.after).astype(np.uint8))
    allowed = np.tile(possible, (len(served), 1))
    for node in range(1, len(jobs.job) - 1):
        column = allowed[:, jobs.job[node]]
        # Keep the statuses from `after` on.
        column[served[:, node]] &= 8 - (1 << int(jobs.after[node]))
        # Keep the statuses up to `before`.
        column[due[:, node]] &= (2 << int(jobs.before[node])) - 1
    return allowed


def states_of(
    net: ProofNetwork, jobs: JobTable, spans: ClockSpans, apart: NDArray[np.bool_]
) -> States:
    """Return the states of these spans.

    `apart` says, by span and node, which nodes before the span get a state of their own.
    """
    node = spans.node
    rows = np.arange(len(spans.node))
    ways = net.shortest[net.row[:, None] + net.column] + net.service[:, None]
    earliest, latest = _windows(net, spans.clock)
    if spans.clock == POSITION:
        ways[:] = 1
    else:  # the last opening is never ahead of the time, but need not move on with it
        latest = net.latest
    gained = 0 if spans.clock == OPENING else ways.T[node]
    served = unpacked(net.before)[node] | (spans.opens[:, None] + ways[node] > latest)
    due = unpacked(net.after)[node] | (earliest + gained > spans.closes[:, None])
    served[rows, node] = False
    due[rows, node] = True
    arriving = _statuses(jobs, served, due)
    served[rows, node] = True
    due[rows, node] = False
    leaving = _statuses(jobs, served, due)
    job = np.where((node == net.source) | (node == net.sink), -1, jobs.job[node])
    counts = 1 + apart.sum(axis=1)
    first = np.concatenate(([0], np.cumsum(counts)))
    span = np.repeat(rows, counts)
    state = (first[:-1, None] + np.where(apart, apart.cumsum(axis=1), 0)).astype(np.int32)
    lanes = np.arange(len(jobs.loads)) // _LANES + 1
    surely_waiting = (arriving | leaving) == (1 << WAITING)
    begun = _LANES * np.where(surely_waiting, 0, lanes).max(axis=1)
    return States(spans, state, first, span, arriving[span], leaving[span], job[span], begun[span])
