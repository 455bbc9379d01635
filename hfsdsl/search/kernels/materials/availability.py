"""When the stock, as placed so far, can feed a draw or take in a batch."""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.records.clock import end_clock, start_clock
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Job, Shop, Step, Unit
from hfsdsl.search.kernels.records.stock import Draw, Item, Supply


@kernel
def is_due(shop: Shop, draw: Draw, earlier: Step, stage: int) -> bool:
    """Whether the step in a stage, which follows an earlier one, makes this draw."""
    is_here = draw.stage == stage or (draw.stage == NOTHING and earlier is shop.blank)
    return is_here and draw.amount > 0


@kernel
def is_lost(supply: Supply, clock: int, spare: int) -> bool:
    """Whether a draw passes over a supply. One that is too old but needed has to be made later."""
    is_too_old = supply.fresh_until < clock and supply.left <= spare
    return is_too_old and (supply.job == NOTHING or supply.left < supply.amount)


@kernel
def stocked_from(shop: Shop, draw: Draw, time: int, awaits_deliveries: bool) -> int:
    """When a draw can be made, from a time on; NEVER if too little has been placed."""
    item = draw.item
    missing, spare, ready = draw.amount, item.spare, max(time, item.turn_start)
    clock = start_clock(shop.clock, ready) if item.keeps < NEVER else 0
    for index in range(item.first, item.size):
        supply = item.supplies[index]
        if is_lost(supply, clock, spare):
            spare -= supply.left
        elif supply.left and (awaits_deliveries or supply.job != NOTHING or supply.ready <= time):
            ready, missing = max(ready, supply.ready), missing - supply.left
            if missing <= 0:
                return ready
            ready = max(ready, supply.last_start)
    return NEVER


@kernel
def stock_ready(shop: Shop, job: Job, stage: int, time: int) -> int:
    """When a job's next step has all that it draws, or all that there will be."""
    for draw in job.draws:
        if is_due(shop, draw, job.latest, stage):
            ready = stocked_from(shop, draw, time, True)
            time = ready if ready < NEVER else time
    return time


@kernel
def excess_with(supply: Supply, moment: int) -> int:
    """By how much a new supply would overfill the room, once all placed draws are made."""
    item = supply.item
    excess = supply.amount - item.room
    for index in range(item.first, item.size):
        other = item.supplies[index]
        if other.fresh_until > moment and (other.job != NOTHING or other.enters <= moment):
            excess += other.left
    return excess


@kernel
def room_from(supply: Supply, moment: int) -> int:
    """The first clock time, from one on, at which the placed draws have made room for a supply."""
    item, excess = supply.item, excess_with(supply, moment)
    for index in range(item.first, item.size if excess > item.undrawn else 0):
        other = item.supplies[index]
        if excess > item.undrawn and other.left and moment < other.fresh_until < NEVER:
            excess, moment = excess - other.left, other.fresh_until
    index = item.drawn_count - 1
    while index >= 0 and item.drawn[index].clock > moment:
        excess += item.drawn[index].amount
        if excess > 0:
            return item.drawn[index].clock
        index -= 1
    return moment


@kernel
def in_turn_from(item: Item, unit: Unit) -> int:
    """The first clock time at which a supply from a unit is younger than all that were reached."""
    if item.reached == 0:
        return 0
    last = item.supplies[item.reached - 1]
    return last.enters + int(unit.index < last.rank)


@kernel
def entry_from(shop: Shop, supply: Supply, unit: Unit, start: int, end: int) -> int:
    """When the supply of a step with these times may enter, on the clock; 0 if it need not wait."""
    item = supply.item
    if item.room == NEVER and not item.is_held:
        return 0
    enters = end_clock(shop.clock, start, end)
    moment = max(enters, in_turn_from(item, unit))
    moment = room_from(supply, moment) if item.room < NEVER else moment
    return moment if moment > enters else 0


@kernel
def holds_stock(step: Step) -> bool:
    """Whether a step's unit is still to be drawn from."""
    for supply in step.stores:  # noqa: SIM110
        if supply.left:
            return True
    return False


@rare
def is_stuck(unit: Unit) -> bool:
    """Whether a unit holds stock that cannot be spared."""
    for supply in unit.last.stores:  # noqa: SIM110
        if supply.left > max(supply.item.spare, 0):
            return True
    return False
