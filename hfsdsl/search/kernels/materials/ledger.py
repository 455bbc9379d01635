"""Booking what steps draw and make, and taking that back."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.materials.availability import in_turn_from, is_due
from hfsdsl.search.kernels.materials.drawing import (
    comes_after,
    lose,
    make_draw,
    undo_changes,
    withdraw,
)
from hfsdsl.search.kernels.materials.right_shifts import push_end
from hfsdsl.search.kernels.records.clock import end_clock
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Shop, Step
from hfsdsl.search.kernels.records.stock import Item, Supply


@kernel
def take_stock(shop: Shop, item: Item) -> None:
    """Sums up what the jobs in use draw and make, at their present sizes."""
    item.demand = item.next_make = item.next_draw = 0
    for draw in item.draws:
        job = shop.jobs[draw.job]
        draw.amount = draw.fixed + draw.per_mass * job.mass if job.is_used else 0
        item.demand += draw.amount
    item.undrawn, item.spare = item.demand, item.opening - item.demand
    for supply in item.makes:
        job = shop.jobs[supply.job]
        supply.amount = supply.per_mass * job.mass if job.is_used else 0
        item.spare += supply.amount


@kernel
def empty_unit(shop: Shop, step: Step) -> None:
    """Throws away what a step finds in its unit. Older stock stays there until that moment."""
    for supply in step.before.stores:
        if supply.left and supply.job == NOTHING:
            needed = step.setup_start if step.setup else step.start
            lose(shop, supply, needed)
            supply.given_up = needed
        elif supply.left:
            lose(shop, supply, step.before.release)


@kernel
def enter(shop: Shop, step: Step, supply: Supply) -> None:
    """Puts what a job has made into the stock, after its last step."""
    item, unit = supply.item, step.node.unit
    supply.enters, supply.ready = end_clock(shop.clock, step.start, step.end), step.end
    supply.fresh_until, supply.rank = min(supply.enters + item.keeps, NEVER), unit.index
    supply.holder, supply.is_held, supply.is_in = step.index, unit.holds_stock, True
    supply.left, supply.last_start, supply.last_end = supply.amount, NOTHING, NOTHING
    if unit.holds_stock:
        step.stores, supply.unit = step.job.makes, unit.index
    turn = in_turn_from(item, unit)
    if supply.enters < turn:
        step.fault += turn - supply.enters
        push_end(shop, step, turn)
    at = item.size
    item.size += 1
    while at > item.reached and comes_after(
        item.supplies[at - 1].enters, item.supplies[at - 1].rank, supply.enters, supply.rank
    ):
        item.supplies[at] = item.supplies[at - 1]
        at -= 1
    item.supplies[at], item.first = supply, min(item.first, at)


@kernel
def take_out(supply: Supply) -> None:
    item = supply.item
    supply.is_in, item.next_make = False, min(item.next_make, supply.place)
    item.size -= 1
    at = item.size
    while item.supplies[at] is not supply:
        at -= 1
    for index in range(at, item.size):
        item.supplies[index] = item.supplies[index + 1]
    item.first -= int(item.first > at)


@kernel
def book_stock(shop: Shop, step: Step) -> None:
    empty_unit(shop, step)
    for draw in step.job.draws:
        if is_due(shop, draw, step.earlier, step.stage):
            make_draw(shop, step, draw)
    if step.is_last and len(step.job.makes):
        enter(shop, step, step.job.makes[0])


@kernel
def unbook_stock(shop: Shop, step: Step) -> None:
    """For the step placed last, whether or not it was booked."""
    job = step.job
    if step.is_last and len(job.makes) and job.makes[0].is_in:
        take_out(job.makes[0])
    step.stores = shop.blank.stores
    undo_changes(shop, step.changed)
    for draw in job.draws:
        if draw.step == step.index:
            withdraw(draw)
