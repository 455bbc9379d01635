"""What materials add to placing a step: before it, for its start, and after it."""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.materials.availability import entry_from, holds_stock, stock_ready
from hfsdsl.search.kernels.materials.ledger import book_stock, unbook_stock
from hfsdsl.search.kernels.materials.pulling import (
    had_better_wait,
    needed_first,
)
from hfsdsl.search.kernels.materials.right_shifts import push, start_to_enter
from hfsdsl.search.kernels.materials.serving import orders_ready, serve, unserve
from hfsdsl.search.kernels.records.clock import end_clock
from hfsdsl.search.kernels.records.hours import end_of, first_open
from hfsdsl.search.kernels.records.shop import NEVER, NO_FIT, NOTHING, Job, RouteNode, Shop, Step
from hfsdsl.search.kernels.timetabling.links import is_tied, ready_time
from hfsdsl.search.kernels.timetabling.routing import has_pin
from hfsdsl.search.kernels.timetabling.tools import (
    return_tools,
)
from hfsdsl.search.kernels.timetabling.windows import clear_until


@rare
def awaited(shop: Shop, job: Job, node: RouteNode) -> Job:
    """The job that has to move on before this one can make a step, or else the job itself."""
    unit = node.unit
    step = job.steps[unit.stage]
    floor = step.floor if step.pushed_in == shop.attempt else 0
    waits = max(step.held_back, step.not_before, floor)
    start = max(ready_time(shop, job, node), waits, unit.last.release, unit.opens)
    return needed_first(shop, job, node, start)


@kernel
def has_appointment_ahead(shop: Shop, job: Job) -> bool:
    found = job.latest is shop.blank
    for step in job.steps:
        found |= step.stage > job.latest.stage and step.latest_start < NEVER
    return found


@rare
def waits_to_be_needed(shop: Shop, job: Job) -> bool:
    if shop.is_closing or (job.may_be_called and has_appointment_ahead(shop, job)):
        return False
    if job.latest is not shop.blank and is_tied(job.latest):
        return False
    nodes = job.graph.firsts if job.latest is job.origin else job.latest.node.onward
    is_open = False
    for node in nodes:
        is_open |= not had_better_wait(shop, job, node)
    return not is_open


@rare
def supplied_start(shop: Shop, step: Step, start: int) -> int:
    """From a time on, once a step has its orders, what it draws, and room for what it makes."""
    job, unit = step.job, step.node.unit
    start, step.changed = max(start, step.held_back), shop.changed
    if step.earlier is shop.blank:
        ready = orders_ready(shop, job, start)
        start = ready if ready < NEVER else start
    start = stock_ready(shop, job, step.stage, start)
    if len(job.makes) and step.node.may_finish and not has_pin(job, step.node.onward):
        begins = first_open(unit.work.opens, start)
        end = end_of(unit.work.runs, begins, step.length) if begins < NEVER else NEVER
        moment = entry_from(shop, job.makes[0], unit, begins, end) if end < NEVER else 0
        later = start_to_enter(shop, unit, step.length, moment) if moment else NEVER
        start = later if start < later < NEVER else start
    return start


@kernel
def keep_held_units(shop: Shop, step: Step) -> None:
    """For the units that a step has drawn from or emptied: their hours and their tools."""
    for index in range(step.changed, shop.changed):
        change = shop.changes[index]
        holder = shop.holders[change.supply.holder]
        if change.supply.is_held and holder.release > change.release:
            unit = shop.units[change.supply.unit]
            step.fault += max(holder.release - unit.closes, step.start - unit.latest_start, 0)
            if unit.windows and change.supply.job != NOTHING:
                freed = end_clock(shop.clock, step.start, step.end)
                clear = clear_until(shop.clock, unit, holder.start, freed)
                step.fault += min(clear - holder.start, NO_FIT)
                push(shop, holder, clear if clear > holder.start else 0)
        if change.supply.is_held and change.supply.job != NOTHING and not holds_stock(holder):
            return_tools(shop, holder)


@rare
def book_materials(shop: Shop, step: Step, delay: int) -> None:
    """The step before it should be later by `delay`. Suppliers may have been placed since."""
    push(shop, step.earlier, step.earlier.start + delay if delay else 0)
    if step.earlier is shop.blank:
        serve(shop, step)
    book_stock(shop, step)
    keep_held_units(shop, step)


@rare
def unbook_materials(shop: Shop, step: Step) -> None:
    unbook_stock(shop, step)
    if step.earlier is shop.blank:
        unserve(shop, step.job)
