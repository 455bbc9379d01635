"""A problem as the kernels see it, with the choices made and the timetable that they give.

Times are seconds of working time, and masses are whole multiples of a common fraction of a
kilogram. Products, stages and demand blocks are numbered.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from hfsdsl.search.kernels.clock import Clock

NEVER = 2**52
LATEST = 2**36  # no step is held back for longer, so that no real time comes near NEVER
ANY = -1  # a choice that is left to the greedy rule
NOTHING = -1

FREES, HOLDS_TO_START, HOLDS_TO_END = range(3)
START, END, RELEASE = range(3)
SUM, MAX, MIN, COUNT, TARDINESS, SETUPS, LABOUR, BATCHES, SURPLUS, DISTANCE = range(10)

# How the sequence is read: batches placed whole; batches in order of entry, whose later steps
# are served as they arrive; or single steps.
WHOLE, BY_ARRIVAL, BY_STEP = range(3)


@dataclass(slots=True, eq=False)
class Team:
    """Operators who can stand in for one another, and a stack of their bookings."""

    arrivals: list[int]  # rising; one for each member
    leaves: int  # as a mark: see `end_mark`
    starts: list[int]
    ends: list[int]
    heads: list[int]
    reach: list[int]  # the last end among the bookings up to this one
    owners: list[int]  # twice the step's index, plus one for its setup
    count: int = 0


@dataclass(slots=True, eq=False)
class Seat:
    """A team's place in a pool."""

    team: Team
    absent: list[int]  # 1 for each shift that lacks the team; empty if none does
    made: list[int]  # steps by block, or NOTHING where they need no balancing here
    free: int = 0  # heads, as last counted


@dataclass(slots=True, eq=False)
class Pool:
    seats: list[Seat]  # the least versatile first
    is_round_robin: bool  # it is balanced step by step, and each of its teams is one person
    retry: int = 0  # when more may be free than last counted


@dataclass(slots=True, eq=False)
class Setups:
    row: list[int]  # by product: where its row begins in `cells`
    column: list[int]
    cells: list[int]
    repeat: list[int]


@dataclass(slots=True, eq=False)
class Unit:
    index: int
    stage: int
    hold: int
    within_shift: bool
    setups: Setups
    pool: Pool
    fewest: int  # operators
    most: int
    setup_pool: Pool
    setup_heads: int
    opens: int
    closes: int
    latest_start: int  # of a step that needs it
    down_starts: list[int]  # as marks: see `end_mark`
    down_ends: list[int]  # the last end among the windows up to this one
    product: int  # what it held before the plan
    prepared: int  # the product whose setup has begun already
    prepared_from: int
    prepared_at: int
    last: Step = field(init=False)
    following: Step = field(init=False)  # its first step behind a cut
    rest: int = 0  # scratch for longest paths
    load: int = 0  # how long it is taken up, as last measured
    whole_load: int = 0
    load_outside: int = 0  # of that, by the steps that a window leaves out


@dataclass(slots=True, eq=False)
class Term:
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
    """A unit in a graph. A step lasts (fixed + per_mass * mass + per_head * heads) / divisor."""

    unit: Unit
    fixed: int
    per_mass: int
    per_head: int
    divisor: int
    usual: int  # seconds, at the graph's largest mass and the quickest crew
    tail: int  # the least time from its end to the batch's end
    least_wait: int  # clock seconds
    most_wait: int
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
    salt: int = 0  # the same for jobs that can stand in for one another
    has_past: bool = False  # in the plan to stay near
    origin: Step = field(init=False)  # its latest step before the plan, or else a blank
    latest: Step = field(init=False)
    entered: int = 0  # the first place in the sequence that its choices bear on
    is_touched: bool = False  # by the move on trial


@dataclass(slots=True, eq=False)
class Step:
    index: int
    stage: int
    product: int
    job: Job = field(init=False)
    old_unit: int = NOTHING  # in the plan to stay near
    old_start: int = 0

    # The choices.
    pin: int = ANY  # a unit
    crew_pin: int = ANY
    first_seat: int = 0
    not_before: int = 0

    # The timetable.
    node: RouteNode = field(init=False)
    before: Step = field(init=False)  # on the unit
    earlier: Step = field(init=False)  # of the job
    position: int = NOTHING  # the place in the sequence that brought it about, if any did
    setup_start: int = 0
    setup: int = 0
    start: int = 0
    end: int = 0
    release: int = 0  # NEVER until the step that frees the unit is placed
    heads: int = 0
    ready: int = 0  # for the next step
    expires: int = NEVER  # the clock time by which that must start
    is_last: bool = False
    fault: int = 0  # seconds by which it breaks rules
    floor: int = 0  # a later start, forced on it by the next step during attempt `pushed_in`
    pushed_in: int = NOTHING
    rest: int = 0  # the longest path from its start, in the last whole timetable


@dataclass(slots=True, eq=False)
class Shop:
    clock: Clock
    units: list[Unit]
    teams: list[Team]
    orders: list[Order]
    jobs: list[Job]
    steps: list[Step]
    blank: Step  # stands for no step
    terms: list[Term]
    levels: list[Total]
    requirements: list[Total]
    gates: list[Term]
    kilogram: int
    values: list[float]  # of the timetable: its faults, then each level

    sequence: list[Step]  # each entry asks for a job's steps up to this one
    length: int
    marks: list[int]  # for each entry, a checksum of all that is placed before it
    placed: list[Step]  # a stack
    waiting: list[Step]  # a heap of steps whose job goes on, by `ready`
    nearby: list[int]  # scratch for counting heads
    reading: int = WHOLE
    thrift: float = 0.0  # how much the greedy rule minds taking up a unit, beside ending early
    is_generous: bool = True  # a crew that is not pinned takes all who are free and speed it up
    keeps_ties: bool = False  # step by step, one that may be pushed later brings the next along
    is_rough: bool = False  # operators are taken to be always at hand
    softness: float = 1.0  # seconds within which a path counts as nearly the longest
    load_softness: float = 1.0
    share_cut: float = 0.0  # of the sequence, behind `length`
    blend: int = 0  # a checksum of the batches' sizes, as last measured
    position: int = 0  # entries of the sequence that have been placed
    depth: int = 0
    bottom: int = 0
    waiting_count: int = 0
    attempt: int = 0
    effort: int = 0  # steps placed so far
