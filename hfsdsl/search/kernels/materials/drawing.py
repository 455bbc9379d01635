"""Taking from the stock, and putting that back.

Draws reserve supplies in the order in which they are placed. If each has its own, drawing the
oldest first feeds them all too. Only where units are held does it matter which supply feeds which
draw, and there a draw waits for its turn.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.materials.availability import is_lost
from hfsdsl.search.kernels.materials.right_shifts import push, push_end
from hfsdsl.search.kernels.records.clock import start_clock
from hfsdsl.search.kernels.records.shop import NEVER, NO_FIT, NOTHING, Shop, Step
from hfsdsl.search.kernels.records.stock import Draw, Item, Supply


@kernel
def note(shop: Shop, supply: Supply) -> None:
    """To be called before a supply or its item is changed."""
    change, item = shop.changes[shop.changed], supply.item
    shop.changed += 1
    change.supply, change.left, change.given_up = supply, supply.left, supply.given_up
    change.last_start, change.last_end = supply.last_start, supply.last_end
    change.release = shop.holders[supply.holder].release
    change.first, change.spare, change.reached = item.first, item.spare, item.reached
    change.turn_start, change.turn_end = item.turn_start, item.turn_end


@kernel
def undo_changes(shop: Shop, changed: int) -> None:
    while shop.changed > changed:
        shop.changed -= 1
        change = shop.changes[shop.changed]
        supply, item = change.supply, change.supply.item
        supply.left, supply.given_up = change.left, change.given_up
        supply.last_start, supply.last_end = change.last_start, change.last_end
        shop.holders[supply.holder].release = change.release
        item.first, item.spare, item.reached = change.first, change.spare, change.reached
        item.turn_start, item.turn_end = change.turn_start, change.turn_end


@kernel
def comes_after(start: int, end: int, other_start: int, other_end: int) -> bool:
    """Of two steps that start together, the one that ends first draws first."""
    return start > other_start or (start == other_start and end > other_end)


@kernel
def pass_turn(item: Item, start: int, end: int) -> None:
    if item.is_held and comes_after(start, end, item.turn_start, item.turn_end):
        item.turn_start, item.turn_end = start, end


@kernel
def lose(shop: Shop, supply: Supply, time: int) -> None:
    """What is left of a supply is gone for all draws from a time on."""
    note(shop, supply)
    pass_turn(supply.item, time, time + 1)
    pass_turn(supply.item, supply.last_start, supply.last_end)
    supply.item.spare -= supply.left
    supply.left = 0


@kernel
def take(shop: Shop, step: Step, supply: Supply, clock: int, most: int) -> int:
    """Returns the amount taken."""
    item, holder, taken = supply.item, shop.holders[supply.holder], min(supply.left, most)
    note(shop, supply)
    supply.left -= taken
    if supply.fresh_until < clock:
        step.fault += clock - supply.fresh_until
        push_end(shop, holder, clock - item.keeps)
    if supply.ready > step.start:
        step.fault += supply.ready - step.start
        push(shop, step, supply.ready)
    if item.is_held and comes_after(step.start, step.end, supply.last_start, supply.last_end):
        supply.last_start, supply.last_end = step.start, step.end
    if supply.is_held:
        holder.release = max(holder.release, step.end)
    return taken


@kernel
def keep_turn(shop: Shop, step: Step, item: Item) -> None:
    if comes_after(item.turn_start, item.turn_end, step.start, step.end):
        start = max(item.turn_start, step.start + 1)
        step.fault += start - step.start
        push(shop, step, start)


@kernel
def await_draw(shop: Shop, item: Item, clock: int) -> None:
    """A batch that finds no room, or leaves a delivery none, is to enter when a draw is made."""
    level, newest = 0, shop.blank
    for index in range(item.first, item.size):
        supply = item.supplies[index]
        if supply.enters >= clock:
            return
        level += supply.left if supply.fresh_until >= clock else 0
        newest = shop.holders[supply.holder] if supply.job != NOTHING and supply.left else newest
        if level > item.room and supply.left:
            push_end(shop, newest, clock)


@kernel
def list_draw(item: Item, draw: Draw) -> None:
    at = item.drawn_count
    item.drawn_count += 1
    while at > 0 and item.drawn[at - 1].clock > draw.clock:
        item.drawn[at] = item.drawn[at - 1]
        at -= 1
    item.drawn[at] = draw


@kernel
def make_draw(shop: Shop, step: Step, draw: Draw) -> None:
    item, missing, has_lost = draw.item, draw.amount, False
    draw.step, draw.clock = step.index, start_clock(shop.clock, step.start)
    item.undrawn -= draw.amount
    if item.room < NEVER:
        await_draw(shop, item, draw.clock)
        list_draw(item, draw)
    while missing and item.first < item.size:
        supply = item.supplies[item.first]
        if supply.left and is_lost(supply, draw.clock, item.spare):
            lose(shop, supply, 0)
            has_lost = True
        elif supply.left:
            missing -= take(shop, step, supply, draw.clock, missing)
            keep_turn(shop, step, item)
        else:
            note(shop, supply)
        item.reached = max(item.reached, item.first + 1) if item.is_held else 0
        if supply.left == 0:
            pass_turn(item, supply.last_start, supply.last_end)
            item.first += 1
    if has_lost:
        pass_turn(item, step.start, step.end)
    if missing:
        step.fault += NO_FIT // 10 + int(NO_FIT * (missing / draw.amount))
        push(shop, step, step.start if has_lost else 0)  # it then calls for more in time


@kernel
def withdraw(draw: Draw) -> None:
    item = draw.item
    draw.step, item.next_draw = NOTHING, min(item.next_draw, draw.place)
    item.undrawn += draw.amount
    if item.room < NEVER:
        item.drawn_count -= 1
        at = item.drawn_count
        while item.drawn[at] is not draw:
            at -= 1
        for index in range(at, item.drawn_count):
            item.drawn[index] = item.drawn[index + 1]
