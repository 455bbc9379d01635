"""The records of what steps take up beside their units: operators, tools and changeovers."""

from __future__ import annotations

from dataclasses import dataclass, field

from hfsdsl.search.kernels.records.hours import Hours


@dataclass(slots=True, eq=False)
class Team:
    """Operators who can stand in for one another, and their bookings."""

    index: int
    arrivals: list[int]  # rising; one for each member
    # For one person whose duties may overlap, by shares or by taking turns: the load that is all
    # of their attention. Otherwise 0, and a booking takes its heads from start to end.
    attention: int
    top: Booking  # stands above the bookings, which are linked by falling end


@dataclass(slots=True, eq=False)
class Seat:
    """A team's place in a pool."""

    team: Team
    presence: Hours
    made: list[int]  # steps by block, or NOTHING where they need no balancing here
    free: int = 0  # heads, as last counted
    until: int = 0  # and how far they can take that duty


@dataclass(slots=True, eq=False)
class Pool:
    """The teams from which a crew is drawn."""

    seats: list[Seat]  # the least versatile first
    is_round_robin: bool  # it is balanced step by step, and each of its teams is one person
    hands_over: bool
    retry: int = 0  # when more may be free than last counted


@dataclass(slots=True, eq=False)
class Crew:
    """A duty for some people of a pool, in a part of a step or a setup."""

    pool: Pool
    hours: Hours  # in which the work advances
    line: int  # among the crews of that work
    is_setup: bool
    heads: int  # NOTHING where the step chooses
    seconds: int  # of the part; NEVER for all of the work
    is_last_part: bool
    share: float
    load: int  # the share, against `Team.attention`


@dataclass(slots=True, eq=False)
class Booking:
    """Some heads of one team, on duty for a step or its setup."""

    start: int = 0
    end: int = 0
    heads: int = 0
    below: Booking = field(init=False)
    above: Booking = field(init=False)  # when it was made
    step: int = 0
    crew: Crew = field(init=False)
    seat: Seat = field(init=False)
    is_counted: bool = False  # in `Seat.made`


@dataclass(slots=True, eq=False)
class Activity:
    """What a unit's steps, or its setups, must fit in with."""

    opens: Hours  # in which one may start
    runs: Hours  # in which it advances
    crews: list[Crew]
    shifts: list[Hours]  # on the clock: it lies within one period of these, if there are any
    longest: int  # that can fit a shift
    is_free: bool  # it has none of these, and its unit is never down


@dataclass(slots=True, eq=False)
class Setups:
    """A number for each change from one product to another. All lists may be empty."""

    row: list[int]  # by product: where its row begins in `cells`
    column: list[int]
    cells: list[int]
    repeat: list[int]


@dataclass(slots=True, eq=False)
class Cleaning:
    """So much use at most lies between two setups that last at least `seconds`."""

    seconds: int
    most_use: int
    counts_steps: bool
    used: int  # before the plan


@dataclass(slots=True, eq=False)
class Tools:
    """Equal things that batches borrow."""

    count: int
    loans: list[Loan]  # by rising end
    size: int = 0  # of that list, as far as it is filled


@dataclass(slots=True, eq=False)
class Loan:
    """Tools that a job takes if it makes a step in some stage."""

    tools: Tools
    count: int
    job: int
    stage: int
    until: int  # a stage
    end: int  # NOTHING until it is taken, and then NEVER until its end is known
