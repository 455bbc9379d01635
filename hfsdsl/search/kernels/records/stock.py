"""The records of items in stock, and of what enters and leaves it.

Amounts are whole multiples of a fraction that suits the item. Jobs, steps and units are numbered.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from hfsdsl.plant.calendar import NEVER


@dataclass(slots=True, eq=False)
class Item:
    """A product or a material that recipes draw on, and that can run short."""

    room: int  # NEVER without a limit
    keeps: int  # clock seconds; NEVER without a limit
    is_held: bool  # some of it keeps a unit until it is drawn
    has_deliveries: bool  # some is yet to arrive without being made
    opening: int  # what is there or will arrive, and is not promised to earlier rounds
    surplus_weight: float  # of one amount, against a mass; 0 for a material
    received: int  # so much may be drawn before that lowers the surplus
    lot: int  # the order whose jobs make it, or NOTHING
    supplies: list[Supply]  # by their entry, as far as `size`
    size: int
    makes: list[Supply] = field(default_factory=list)  # one for each job that may make it
    draws: list[Draw] = field(default_factory=list)  # of all jobs, the most urgent first
    drawn: list[Draw] = field(default_factory=list)  # under `room`: those made, by their time
    drawn_count: int = 0
    # Nothing is left to take or to place before these places in `supplies`, `makes` and `draws`.
    first: int = 0
    next_make: int = 0
    next_draw: int = 0
    demand: int = 0  # of all jobs in use
    undrawn: int = 0
    spare: int = 0  # so much more may be lost
    # For a held item, where it matters which supply feeds which draw: so many supplies have been
    # reached, and no further draw may come before a step with this start and end.
    reached: int = 0
    turn_start: int = 0
    turn_end: int = 0


@dataclass(slots=True, eq=False)
class Supply:
    """An amount that enters the stock: a receipt, an older batch, or what a job makes."""

    item: Item
    job: int  # NOTHING if it is not the plan's to move
    per_mass: int  # of the job
    amount: int
    left: int = 0
    place: int = 0  # in `Item.makes`
    is_in: bool = False
    enters: int = 0  # on the clock
    rank: int = 0  # among those that enter together
    ready: int = 0  # in working time
    fresh_until: int = NEVER
    holder: int = 0  # its last step, among `Shop.holders`
    is_held: bool = False
    unit: int = 0  # that it is held in
    given_up: int = NEVER  # for older stock in a unit: when that is needed for new work
    last_start: int = -1  # of the last step that draws from it, if the item is held
    last_end: int = -1
    rest: int = 0  # scratch for the level


@dataclass(slots=True, eq=False)
class Draw:
    """One line of a job's recipe."""

    item: Item
    job: int
    stage: int  # NOTHING for the job's first step
    fixed: int
    per_mass: int
    amount: int = 0
    place: int = 0  # in `Item.draws`
    step: int = -1  # that has made it
    clock: int = 0


@dataclass(slots=True, eq=False)
class Change:
    """A supply, its item and its unit's release as they were before some of it was taken."""

    supply: Supply = field(init=False)
    left: int = 0
    given_up: int = 0
    last_start: int = 0
    last_end: int = 0
    release: int = 0
    first: int = 0
    spare: int = 0
    reached: int = 0
    turn_start: int = 0
    turn_end: int = 0
