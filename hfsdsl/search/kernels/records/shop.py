"""A problem as the kernels see it, with the choices made and the timetable that they give.

Times are seconds of working time, and masses are whole multiples of a common step.
Products, stages and demand blocks are numbered.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from hfsdsl.search.kernels.records.formula import Formula
from hfsdsl.search.kernels.records.hours import Hours
from hfsdsl.search.kernels.records.resources import Activity, Booking, Cleaning, Loan, Setups
from hfsdsl.search.kernels.records.stock import Change, Draw, Item, Supply

NEVER = 2**52
LATEST = 2**36  # no step is held back for longer, so that no real time comes near NEVER
ANY = -1  # a choice that is left to the greedy rule
NOTHING = -1
NO_FIT = 36_000  # the fault for work that fits nowhere, in seconds

FREES, HOLDS_TO_START, HOLDS_TO_END = range(3)
START, END, RELEASE = range(3)
SUM, MAX, MIN, COUNT, TARDINESS, SETUPS, LABOUR, BATCHES, SURPLUS, DISTANCE = range(10)
EARLINESS, WAITING = range(10, 12)

# How the sequence is read: batches placed whole; batches in order of entry, whose later steps
# are served as they arrive; or single steps.
WHOLE, BY_ARRIVAL, BY_STEP = range(3)


@dataclass(slots=True, eq=False)
class Unit:
    """A machine or a vessel, and the last of the steps that it has been given."""

    index: int
    stage: int
    hold: int  # for any product that it is held for
    work: Activity
    setup: Activity
    setups: Setups
    forbidden_setups: Setups  # 1 for each change that it never makes
    cleaning: list[Cleaning]
    fewest: int  # operators in its first crew
    most: int
    seats: int  # the most teams that one of its crews is drawn from
    opens: int
    closes: int
    latest_start: int  # of a step that needs it
    down: Hours  # its forbidden windows, on the clock
    windows: int  # how many of those need to be stepped over at most
    product: int  # what it held before the plan
    prepared: int  # the product whose setup has begun already
    prepared_length: int
    prepared_at: int
    is_plain: bool  # nothing but its last step and the setup time bears on its next step
    is_reserved: bool  # at times, by forbidden windows or appointments
    holds_stock: bool  # until it is drawn, if a batch for stock ends here
    last: Step = field(init=False)
    following: Step = field(init=False)  # its first step behind a cut
    rest: int = 0  # scratch for longest paths
    load: int = 0  # how long it is taken up, as last measured
    whole_load: int = 0
    load_outside: int = 0  # of that, by the steps that a window leaves out


@dataclass(slots=True, eq=False)
class Term:
    """A term of the objective or of a requirement, with its value on the timetable."""

    kind: int
    event: int
    fixed: float  # its value on the work that cannot change
    value: float = 0.0
    floor: int = 0  # for a minimum that a requirement pushes up
    slope: float = 0.0  # its growth if everything were a second later


@dataclass(slots=True, eq=False)
class Total:
    """A level of the objective, or a requirement."""

    terms: list[Term]
    weights: list[float]
    constant: float
    is_equality: bool = False


@dataclass(slots=True, eq=False)
class RouteNode:
    """A unit in a graph, with the link from a step there to the next."""

    unit: Unit
    hold: int
    time: Formula
    usual: int  # seconds, at the graph's largest mass and the quickest crew
    tail: int  # the least time from its end to the batch's end
    least_wait: int  # clock seconds
    most_wait: int
    least_waits: list[int]  # by the next unit; empty if that is no matter
    transfer: Formula
    overlap: int  # the share is this over `overlap_divisor`
    overlap_divisor: int  # 0 if the next step waits for the end
    has_link: bool  # of any of these kinds
    onward: list[RouteNode]
    may_finish: bool
    terms: list[Term]  # those that a step here counts in
    gates: list[Term]  # those of them that may have a floor


@dataclass(slots=True, eq=False)
class RouteGraph:
    """Routes, any of which takes any mass from `low` to `high` in whole kilograms."""

    low: int
    high: int
    firsts: list[RouteNode]
    nodes: list[RouteNode]
    index: int = 0  # among its order's graphs


@dataclass(slots=True, eq=False)
class Order:
    """What is still to make for an order, its dates, and its jobs."""

    mass: int  # still to start; NOTHING if it is not a choice
    fewest: int
    graphs: list[RouteGraph]
    due: int
    deadline: int
    latest_start: int  # of a step that meets the deadline
    weight: float
    ended: int  # the last end of its work that cannot change
    jobs: list[Job]
    end: int = 0
    measured_in: int = NOTHING  # the attempt in which `end` was set
    early: int = 0  # the seconds by which it ends before its due date
    early_in: int = NOTHING  # the attempt in which that was set
    index: int = NOTHING  # among those that have a name
    earliest: int = 0
    after: list[Order] = field(default_factory=list)

    # For a lot of shared batches, which has no dates of its own.
    shares: list[Order] = field(default_factory=list)
    first_rank: int = 0  # its place in `Shop.ranking`
    grains: int = 1  # in a mass; amounts that are served are counted in these
    slack: int = 0  # what its batches may still leave empty
    has_waits: bool = False  # not all of its orders may begin together
    may_split: bool = False  # into runs of batches that have no order in common
    run_empty: int = 0  # what the latest run leaves empty, and its smallest batch
    run_least: int = NEVER
    begun: int = 0  # orders that are served in part
    # For an order that shares, whose `jobs` are all that may serve it.
    wanted: int = 0
    lacking: int = 0
    is_pinned: bool = False  # to units, so only the jobs reserved for it may serve it
    leader: int = NOTHING  # the job that is pinned to serve it first


@dataclass(slots=True, eq=False)
class Serving:
    """What a shared batch gives one order."""

    order: Order = field(init=False)
    amount: int = 0


@dataclass(slots=True, eq=False)
class Job:
    """A batch, or room for one."""

    index: int
    order: Order
    product: int
    block: int
    earliest: int
    graph: RouteGraph
    mass: int
    is_used: bool
    steps: list[Step]  # one for each stage, visited or not
    graphs: list[RouteGraph]  # those that it may take; its order's, unless it is pinned
    loans: list[Loan] = field(default_factory=list)
    latest_start: int = NEVER  # of its first step
    is_plain: bool = True  # it has no loans, and no leader but itself
    is_needed: bool = False  # by a pin, so it is always used
    leader: Job = field(init=False)  # it starts no earlier than this one; most often itself
    may_be_called: bool = False  # by other jobs, before its own entry in the sequence
    salt: int = 0  # the same for jobs that can stand in for one another
    has_past: bool = False  # in the plan to stay near
    origin: Step = field(init=False)  # its latest step before the plan, or else a blank
    latest: Step = field(init=False)
    entered: int = 0  # the first place in the sequence that its choices bear on
    is_touched: bool = False  # by the move on trial

    good: float = 1.0  # the share of its mass that counts
    draws: list[Draw] = field(default_factory=list)
    makes: list[Supply] = field(default_factory=list)  # one, if it is for stock
    owns: list[Order] = field(default_factory=list)  # the orders that pins have it serve
    reserved_for: list[Order] = field(default_factory=list)  # pinned orders, which it serves next
    waits_for: int = 0  # a choice: so many of its lot's first orders may begin when it starts
    first_serving: int = 0
    serving_count: int = 0
    empty: int = 0  # what it gives to no order
    run_empty: int = 0  # its lot's, before it was placed
    run_least: int = NEVER
    chain: int = NOTHING  # the last chain of jobs that wait for one another that it was in
    seen_at: int = NEVER  # the first entry that had it in a chain
    seen_in: int = NOTHING  # and the attempt


@dataclass(slots=True, eq=False)
class Step:
    """A job's work in one stage: the choices made for it, and its place on the timetable."""

    index: int
    stage: int
    product: int
    job: Job = field(init=False)
    old_unit: int = NOTHING  # in the plan to stay near
    old_start: int = 0
    earliest_start: int = 0  # by pins
    latest_start: int = NEVER

    # The choices.
    pin: int = ANY  # a unit
    crew_pin: int = ANY
    first_seat: int = 0
    not_before: int = 0
    cleans: int = NOTHING  # the rule of cleaning to meet before it, even if that is not due

    # The timetable.
    node: RouteNode = field(init=False)
    before: Step = field(init=False)  # on the unit
    earlier: Step = field(init=False)  # of the job
    position: int = NOTHING  # the place in the sequence that brought it about, if any did
    setup_start: int = 0
    setup: int = 0  # seconds for which it advances
    setup_end: int = 0
    start: int = 0
    length: int = 0  # seconds for which it advances
    end: int = 0
    release: int = 0  # NEVER until the step that frees the unit is placed
    heads: int = 0
    ready: int = 0  # for the next step
    ended: int = NOTHING  # on the clock, where the next step's wait depends on its unit
    expires: int = NEVER  # the clock time by which the next step must start
    transfer: int = 0  # seconds that it adds to the next step
    overlaps: bool = False  # with the next step
    used: list[int] = field(default_factory=list)  # since the last clean, for each rule
    is_last: bool = False
    fault: int = 0  # seconds by which it breaks rules
    floor: int = 0  # a later start, forced on it by the next step during attempt `pushed_in`
    pushed_in: int = NOTHING
    rest: int = 0  # the longest path from its start, in the last whole timetable
    # The shop's counts of the same names, before it was placed.
    booked: int = 0
    logged: int = 0
    kept: int = 0
    changed: int = 0
    held_back: int = 0  # until this start, by pushes
    stores: list[Supply] = field(default_factory=list)  # what it keeps in its unit until drawn


@dataclass(slots=True, eq=False)
class Push:
    """A step that was held back while the sequence was placed up to the entry `frontier`."""

    step: Step = field(init=False)
    held_back: int = 0  # before that
    delay: int = 0
    position: int = 0
    frontier: int = 0


@dataclass(slots=True, eq=False)
class Appointment:
    """A step whose start is pinned. Work that would be in its way lets it go first."""

    job: Job
    stage: int
    free_by: list[int]  # by unit: when this step, or one that leads to it, must start there
    start: int  # the time in which those steps may need operators or tools
    end: int
    has_crews: bool
    since: int = 0  # work that ends by then is in the way of no appointment from this one on
    is_called: bool = False


@dataclass(slots=True, eq=False)
class Shop:
    """All the records of one problem. Every kernel starts from here."""

    clock: Hours  # working time, as a part of the clock
    units: list[Unit]
    orders: list[Order]
    jobs: list[Job]
    steps: list[Step]
    blank: Step  # stands for no step
    terms: list[Term]
    levels: list[Total]
    requirements: list[Total]
    gates: list[Term]
    kilogram: int  # the step of the masses that `fill` allows
    values: list[float]  # of the timetable: its faults, then each level

    sequence: list[Step]  # each entry asks for a job's steps up to this one
    length: int
    marks: list[int]  # for each entry, a checksum of all that is placed before it
    placed: list[Step]  # a stack
    waiting: list[Step]  # a heap of steps whose job goes on, by `ready`
    bookings: list[Booking] = field(default_factory=list)  # a stack
    nearby: list[Booking] = field(default_factory=list)  # scratch for counting heads
    loan_log: list[Loan] = field(default_factory=list)  # a stack: each is taken, then returned
    appointments: list[Appointment] = field(default_factory=list)  # in order of time
    calls: list[Appointment] = field(default_factory=list)  # a stack of those that are to go first
    reading: int = WHOLE
    thrift: float = 0.0  # how much the greedy rule minds taking up a unit, beside ending early
    is_generous: bool = True  # a crew that is not pinned takes all who are free and speed it up
    keeps_ties: bool = False  # step by step, one that may be pushed later brings the next along
    softness: float = 1.0  # seconds within which a path counts as nearly the longest
    load_softness: float = 1.0
    share_cut: float = 0.0  # of the sequence, behind `length`
    position: int = 0  # entries of the sequence that have been placed
    depth: int = 0
    bottom: int = 0
    waiting_count: int = 0
    booked: int = 0
    logged: int = 0
    kept: int = 0  # so many appointments at the front have been placed
    called: int = 0
    attempt: int = 0
    effort: int = 0  # steps placed so far

    has_materials: bool = False  # stock, shared batches, or orders that wait for others
    now: int = 0
    items: list[Item] = field(default_factory=list)  # each before those that it is made from
    holders: list[Step] = field(default_factory=list)  # the steps, and stand-ins for older stock
    ranking: list[int] = field(default_factory=list)  # a choice: lot by lot, its shares in order
    servings: list[Serving] = field(default_factory=list)  # a stack
    changes: list[Change] = field(default_factory=list)  # a stack
    pushes: list[Push] = field(default_factory=list)  # a stack
    attempts: list[int] = field(default_factory=list)  # for each entry, the last one before it
    served: int = 0
    changed: int = 0
    pushed: int = 0
    frontier: int = NOTHING  # the last entry reached, while steps may be pushed
    redo: int = NEVER  # the first entry that a push bears on
    chain: int = 0
    queues: list[int] = field(default_factory=list)  # for each entry, the first that still waits
    is_closing: bool = False  # the sequence is over, so no batch waits to be needed
