"""Every constant that steers `dp`, with what it trades. No value here can make a proof false.

Work counts in units of about a nanosecond. A pair of values is for "no" and for "yes".
"""

from baselines.dp.bounds.cuts.relaxation import CutSettings
from baselines.dp.bounds.ng_routes.bound import NgSettings
from baselines.dp.bounds.ng_routes.subgradient import StepSizes
from baselines.dp.bounds.one_trees.bound import TreeSettings
from baselines.dp.bounds.potentials.annealing import Annealing
from baselines.dp.bounds.potentials.ascent import AscentSteps
from baselines.dp.bounds.potentials.bound import PotentialSettings

# Memory and time.
SHARE_OF_FREE_MEMORY = 0.4  # wider searches, against room for other programs
MEMORY_SHARES = {"labels": 0.95, "potentials": 0.5, "ng-routes": 0.25, "branches": 0.25}  # of that
NEGLIGIBLE_BYTES = 30_000_000  # below it, asking the system would slow a quick solve
MOST_STALLS = 2  # fruitless iterations short of memory: a last chance, against a wasted wait
BOUND_SHARE_OF_TIME = 0.8  # of the time left, for one ascent: its height, against time to use it
SLOWEST_WORK_A_SECOND = 2e8  # caps a kernel that cannot pause: its result, against an overrun

# Preprocessing.
SHORTEST_PATH_WORK = 1_500_000_000  # beyond it they count as 0: tighter windows, against the wait
SYMMETRY_WORK = 300_000_000  # how many shared places are checked, against the wait
MOST_ARCS = 300_000  # for ng-routes and thorough tightening: strength, against time for routes
DENSE = 0.55  # share of all arcs from which windows hardly bind, and ng-routes are slow

# The iterations on travel.
UNBOUNDED_WORK_A_STOP, UNBOUNDED_WIDTH = 500_000, 32_768  # quick proofs, against a late start
FIRST_WORK = 30_000_000  # fewer iterations, against overshooting an easy proof
ROUTE_SHARE = 0.6, 0.33  # if a proof is in reach: a better cutoff, against a sooner proof
STALE_ITERATIONS = 3
STALE_SHARE = 0.35
POTENTIAL_SHARE = 1.8, 1.5  # likewise: a higher bound, against a sooner proof
IN_REACH = 300  # the most that a proof may need, in this iteration's work, to count as in reach
BEAM_SHARE = 0.1  # routes that local search misses, against time
REPAIR_SHARE = 1 / 6  # of the routes' share: finishing a beam's route, against the main search
BEAM_YIELD = 3  # to each further thread, of both: time that all threads can use, against routes
FIRST_ROUTE_WIDTHS = 8  # beam widths while no route is known: a first one, against time
PROBE_SHARE, ATTEMPT_SHARE = 0.25, 1.8  # labelling: a sooner proof, against wasted searches
ATTEMPT_GAIN = 2  # more of the latter for each further thread: what gains most, against waste
SETTLED_BOOST = 3  # more labelling once the bound has settled, against more for routes
WIDE_LAYERS = 4  # that an exact search's work must pay for: giving up early, against too early

# Attempts under potentials.
FIRST_GROWTH, MOST_GROWTH = 4, 12  # of work between searches: fewer repeats, against overshooting
LEAST_GROWTH = 1.3  # a little more bound, against repeating nearly the same search
WIDTH_TO_SPARE = 5  # unused width costs only memory, but a search that just misses starts again
OPTIMISM = 0.7  # later steps gain more than earlier ones: lower tries more proofs, and wastes more
LEAST_GAIN = 0.12  # of the way beyond the duals, for a step: the same trade, if one was unlucky
LEAST_BACKWARD_GAIN = 0.25
TRUST_IN_BALANCE = 0.75  # even work for both directions, against the larger share's faster growth
# By how many searches follow: the share of the time left from which a search narrows, and after
# which its width halves again. Width, against ending in time.
NARROWING = (0.88, 0.025), (0.65, 0.05)

# The last iteration, which shares out the time that is left.
LAST_ITERATION_WITHIN = 9  # times the one before: one long ascent, against several attempts
LAST_BOUND_SHARE = 0.33  # the bound, against the search that uses it
LAST_PROOF_SHARE = (
    0.25  # a proof that needs less gets no better bound: time, against a bad estimate
)
LAST_PROBE_SHARE = 1 / 24  # a better estimate of the proof's work, against time
LAST_HOPEFUL_WORK, LAST_HOPEFUL_GAP = 30, 0.04  # within both: a proof's chance, against the route
LAST_MEMETIC_SHARE, LAST_BEAM_SHARE = 0.25, 0.04  # otherwise: the route, against the bound
LAST_SEARCH_SHARE = 0.75, 1.6  # if hopeful. Wide searches are slow, but near a proof leave width
LAST_FIRST_SEARCH = 0.5, 0.65  # its part of that: a higher bound, against a proof's chance
LAST_BEAM_WORK = [10**8 * times for times in (2, 6, 3, 9, 4)]  # each width finds other routes
LAST_REPAIR_WORK = 50_000_000  # finishing one beam's route, against more beams

# Makespan and duration.
FIRST_BEAM_WIDTH = 4  # fewer iterations, against overshooting an easy proof
NARROW_ITERATIONS = 3  # before bounds join in: quick proofs, against a late start
FIRST_STEP_DIVISOR = 4096  # the first step up is the bound over this: easy probes, against many
UNDECIDED_PROBES = 3  # at one width: a higher bound, against widening sooner
FORWARD_WIDTHS = 5  # in their place, if forward gets further: a sooner proof, against the bounds
BUSY_MAKESPAN, BUSY_DURATION = 0.85, 0.95  # share without waiting from which travel bounds pay
STEPS_WORTH_A_TRAVEL_PROOF = 32  # many makespan proofs, against one harder proof of travel
QUICK_DURATION_NODES = 20  # up to it, a route to begin with costs more than it saves
DURATION_ROUTE_WORK = 60_000_000  # for that route: a better cutoff, against the wait

# Routes.
GREEDY_NODES = 200  # from here a greedy route comes first: an early answer, against a slow start
FIRST_POPULATION, LAST_POPULATION = 3, 6  # a good route soon, against being stuck short of the best
PROMISING = 1.01  # of the best cost: a side search within it goes on, at the main one's expense
ASIDE_WORK = 30_000_000  # from it, routes get a thread: time, against a later cutoff for bounds
KICK_STOPS = 30  # in each piece of a double bridge: escaping an optimum, against repairing it

# Between the bounds.
CLEAR_LEAD = 0.8  # of one's gap to the other's: following the leader soon, against wrongly
DECISIVE_LEAD = 3, 2  # if dense: ends the ng-routes, which saves time unless they would catch up
FAIR_NG_STEPS, SLOW_NG_NODES = 15, 64  # the same trade: steps that they get first, unless so large
AMPLE_NG_STEPS, SOME_WINDOWS = 100, 0.2  # likewise, without pairs, if this share has windows
QUICK_NG_ARCS = 6000  # or until then the other bounds thin out a day with few windows
NG_HEAD_START = 1_500_000  # work a node before potentials begin: cheap proofs, against a late start
DENSE_NG_HEAD_START, SMALL_NODES = 60_000_000, 48  # the same on dense arcs, if the nodes are so few
SHARE_WHEN_BEHIND = 1 / 3  # for potentials or ng-routes: their chance to catch up, against time
NG_YIELD = 3  # to each further thread, once potentials lead: as for BEAM_YIELD
SHARE_WHEN_SETTLED = 1 / 16  # for the ng-routes, also once outrun: their last gain, against time

# TSP instances.
NODES_A_PAIR = 25  # with fewer, pairs mislead the 1-trees too often
TSP_GAP = 0.1  # beyond it something else than travel shapes the route, and branching is wasted
MOST_FALSE_PATHS = 20  # the same, once it has begun
MOST_BRANCHING_NODES = 500  # a proof's chance, against time for the route
ONE_TREES = TreeSettings(
    nearest=(6, 15, 40),  # edges a node in the ascent: better multipliers, against slower steps
    most_illusion=0.03,  # of the bound on those edges, or it takes more: the same trade
    # The first and last step size, in mean edges, and how many steps: height, against time.
    root_steps=((0.5, 0.02, 80), (0.1, 0.001, 120)),
    branch_steps=(0.1, 0.004, 40),  # fewer branches, against quicker ones
)

# Branch and cut. Its pairs of values are for the root, and for the branches below it.
MOST_CUT_NODES = 1000  # a bound, against time for the route
MOST_WINDOWS = 0.5  # share of the stops: beyond it the program's bound is too weak to pay
CUT_HEAD_START = 100_000_000  # work that goes by first if windows bind: cheap proofs, against delay
CUT_SHARE_ALONE = 3  # if no window binds: a sooner proof, against time for routes
CUT_SHARE_WHEN_AHEAD = 3  # of the labelling: a sooner proof, against the labelling's chance
CUT_SHARE_WHEN_BEHIND = 0.25  # its chance to catch up, against time for the labelling
CUTS_LOST = 0.7  # another bound's gap over its own, once it branches: time, against giving up soon
CUTS = CutSettings(
    first_arcs=5,  # in and out of each node: fewer rounds of pricing, against slower solves
    violation=(0.01, 0.1),  # the least flow that a new cut lacks: height, against more rows
    least_gain=(0.01, 0.02),  # of the gap, or it branches: fewer branches, against quicker ones
    gain_within=(5, 2),  # solves: the same trade
    zero_half_cuts=(20, 10),  # the most at once: fewer solves, against slower ones
    idle_solves=5,  # after which a slack cut goes: smaller programs, against finding it again
    candidates=6,  # for strong branching: fewer branches, against quicker ones
    trial_iterations=30,  # for each half of a candidate: the same trade
)

NG_ROUTES = NgSettings(
    most_paths=1_000_000,  # larger neighbourhoods and networks, against memory
    most_work=150_000_000,  # of one pricing: the same, against time lost in a negative cycle
    times_a_stop=64,  # a finer clock gives a higher bound, and more paths
    wide_windows=0.8,  # of the day, and
    loose_clock=1.5,  # the day in routes: beyond both, positions stop cycles better than time
    first_neighbours=4,  # a higher bound at first, against room for those that cycles call for
    steps_before_learning=0,  # neighbours soon, against wasting them on poor multipliers
    steps_a_cycle_stop=4,  # the same, for each further stop of a cycle to forbid
    work_a_look=100,  # of the ascent, for filing a suffix: a quick start, against quick labelling
    longest_cycle=12,  # a higher bound, against the neighbours that it takes
    # Long steps are quick, and short ones get higher. Cut the step by `cut` after `failures`.
    step_sizes=StepSizes(first=0.4, settled=0.03, failures=5, cut=0.7),
)
# Up to so many nodes, if the times are symmetric, proofs are quick and early neighbours slow them.
SMALL_NG_NODES = 32, 64
SMALL_NG_ROUTES = NG_ROUTES._replace(steps_before_learning=10, steps_a_cycle_stop=15)

POTENTIALS = PotentialSettings(
    # If the last opening is this many times the busy time, the clock OPENING is tried in place of
    # POSITION. Lower, and busy days lose their positions; higher, and idle days their openings.
    mostly_waits=1.5,
    # If all loads together are this many times the capacity, states are not split by position.
    # Lower loses a clock that would tell; higher spends states that the stop before needs more.
    tight_capacity=3,
    # The steps on one state for each node, before any is split. With fewer, the slow steps on finer
    # states must do the same work; with more, quick proofs wait longer for those states.
    coarse_steps=360,
    # The states are as many as let an effort pay for this many steps. Fewer leave the ascent far
    # from converged; more leave the states too coarse.
    steps_an_ascent=330,
    # So many spans of each node come before any state by the stop before. More give a finer clock,
    # and leave fewer states to keep ways apart.
    first_spans=12,
    # Below this relative gap, an ascent starts colder in proportion. Higher makes wide gaps explore
    # too little; lower lets warm steps undo a bound that is nearly a proof.
    warm_gap=0.05,
    # The least flow for which a way gets a state of its own. Lower makes states that are seldom
    # used; higher pools ways that differ.
    least_flow=0.008,
    # The bound has settled once an ascent closes less than this share of the gap. Lower takes time
    # from the labelling; higher gives up the last of the bound's gain.
    least_gain=0.1,
    # A new ascent needs this many times the effort of the last. Lower repeats nearly the same
    # ascent; higher skips some that would gain.
    least_growth=1.3,
    # Each thread needs this many states. With fewer, the threads spend their time meeting.
    states_a_thread=300,
    annealing=Annealing(
        # Temperatures, in mean arcs: the first, the first on inherited potentials, and the last.
        # Warm steps explore but forget what is known. Cold ones give the bound, but move slowly.
        first=0.5,
        again=0.16,
        last=0.001,
        # The temperature of the flows that choose new states. Warmer gives more candidates, and
        # colder gives sharper ones.
        split=0.05,
        # Limits on the steps of one ascent. Too few do not converge, and too many waste time.
        fewest_steps=20,
        most_steps=3000,
        # Every move is priced once in so many steps. Rarer checks let an ascent diverge unseen, and
        # more frequent ones take most of its time.
        steps_a_check=48,
        # An ascent has diverged if its bound falls by this many temperatures a node. Lower mistakes
        # the usual swings for that; higher notices it too late.
        divergence=3.0,
        # It then divides its step size by this. Lower may diverge again; higher crawls.
        damping=1.2,
        # A label's rank includes the reduced costs of so many moves. More give higher ranks, and
        # take longer to prepare.
        lookahead=12,
    ),
    steps=AscentSteps(
        flow_range=5.0,  # in annealing: a dearer move gets no flow. Accuracy, against time
        skip_rate=0.85,  # steps that it goes unpriced, a further temperature: time, against error
        longest_skip=80,  # with longer ones, moves can grow very cheap unseen
        sharpness=4.0,  # of choices within a move: a truer gradient, against a smoother one
        # The share of its momentum that a step loses, at first and at last; in between, it is
        # `friction_steps` over the step's number. Speed, against overshooting, as with step sizes.
        friction=(0.008, 0.001),
        friction_steps=0.6,
        weight_step=0.3,
        base_step=0.7,
        slope_step=1.0,
        jobs_in_doubt=8.0,  # so many move together, and halve the weights' step: the same trade
        top_speed=0.5,  # of a base: stability, against speed
        least_flow=0.002,  # added to a state's: moving seldom used ones, against their divergence
        few_jobs=40,  # beyond them that grows with their square: the same trade
    ),
)
