"""Holding the level of an item to its room, with the oldest stock drawn first."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.clock import end_clock, start_clock
from hfsdsl.search.kernels.records.shop import NEVER, NO_FIT, NOTHING, Shop
from hfsdsl.search.kernels.records.stock import Item, Supply


@kernel
def leaves(shop: Shop, supply: Supply) -> int:
    """When the rest of a supply leaves the stock: it is too old, or its unit is given up."""
    given_up = supply.given_up
    if supply.is_held and supply.job != NOTHING:
        given_up = shop.holders[supply.holder].release
    if given_up == NEVER:
        return supply.fresh_until
    return min(supply.fresh_until, end_clock(shop.clock, 0, given_up))


@kernel
def replay_draw(shop: Shop, item: Item, first: int, end: int, at: int) -> None:
    """Takes a draw from the `rest` of the supplies between two places."""
    missing, clock = item.drawn[at].amount, item.drawn[at].clock
    while missing and first < end and item.supplies[first].enters <= clock:
        supply = item.supplies[first]
        if supply.rest and clock <= supply.fresh_until and not is_dumped(shop, supply, clock):
            taken = min(supply.rest, missing)
            supply.rest, missing = supply.rest - taken, missing - taken
        first += 1


@kernel
def is_dumped(shop: Shop, supply: Supply, clock: int) -> bool:
    if not supply.is_held:
        return False
    return supply.last_start == NOTHING or clock > start_clock(shop.clock, supply.last_start)


@kernel
def time_to_make_room(item: Item, at: int, moment: int, excess: int) -> int:
    """How long the draws from a place on take to remove an excess; as a fault."""
    while at < item.drawn_count and item.drawn[at].clock - moment < NO_FIT:
        excess -= item.drawn[at].amount
        if excess <= 0:
            return item.drawn[at].clock - moment
        at += 1
    return NO_FIT + int(NO_FIT * (excess / (excess + item.room)))


@kernel
def overflow(shop: Shop, item: Item) -> int:
    """The fault for each moment at which there is more of an item than its room."""
    fault = first = at = 0
    for index in range(item.size):
        supply = item.supplies[index]
        supply.rest, moment = supply.amount, supply.enters
        if index + 1 < item.size and item.supplies[index + 1].enters == moment:
            continue
        while at < item.drawn_count and item.drawn[at].clock <= moment:
            replay_draw(shop, item, first, index + 1, at)
            at += 1
        if at == item.drawn_count and shop.share_cut > 0:
            break
        level = 0
        for place in range(first, index + 1):
            other = item.supplies[place]
            level += other.rest if other.rest and leaves(shop, other) > moment else 0
            first = place + 1 if level == 0 else first
        if level > item.room and supply.ready >= shop.now:
            fault += time_to_make_room(item, at, moment, level - item.room)
    return fault
