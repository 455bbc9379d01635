"""Where a batch goes next: to a pinned unit if it can, and else by a greedy rule."""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.materials.availability import holds_stock, is_stuck
from hfsdsl.search.kernels.records.hours import end_of, first_open
from hfsdsl.search.kernels.records.shop import (
    FREES,
    HOLDS_TO_END,
    NEVER,
    NO_FIT,
    NOTHING,
    Job,
    RouteNode,
    Shop,
    Unit,
)
from hfsdsl.search.kernels.timetabling.changeovers import (
    changeover,
    changeover_with_cleans,
    is_forbidden,
)
from hfsdsl.search.kernels.timetabling.links import ready_time
from hfsdsl.search.kernels.timetabling.windows import clear_of_downtime

HOPELESS = 2.0**40
HOLDING = 2.0  # a second for which the unit before stays taken, against one on the next


@rare
def price_of_stock(unit: Unit) -> float:
    """Stock that is in a unit, or waits there for a tank, is better left alone."""
    last = unit.last
    if holds_stock(last) and last.stores[0].item.undrawn:
        return HOPELESS / (8 if is_stuck(unit) else 32)
    is_waiting = last.release == NEVER and len(last.job.makes) > 0
    return HOPELESS / 16 if is_waiting and last.job.makes[0].item.is_held else 0.0


@kernel
def rough_times(shop: Shop, node: RouteNode, job: Job, ready: int) -> tuple[int, float]:
    """When a step here would end if operators were no matter, and the price of putting it here."""
    unit = node.unit
    if unit.is_plain:
        free, setup = changeover(unit, job.product)
    else:
        free, setup = changeover_with_cleans(unit, job.product, node.usual, NOTHING)
    if free == NEVER:
        free = max(unit.last.ready, ready) + node.usual
    start = max(ready, free + setup)
    end = start + node.usual
    if not unit.is_plain:
        start = first_open(unit.work.opens, max(ready, end_of(unit.setup.runs, free, setup)))
        end = end_of(unit.work.runs, start, node.usual)
        if end < NEVER and unit.windows:
            end = end_of(
                unit.work.runs, clear_of_downtime(shop.clock, unit, start, end), node.usual
            )
        if end >= NEVER or node.usual > unit.work.longest or is_forbidden(unit, job.product):
            return free, HOPELESS
    if end > unit.closes:
        return end, HOPELESS
    # Of units that end together, the one left idle for the shortest time is best.
    price = shop.thrift * (setup + node.usual) + 0.001 * (start - free)
    if shop.has_materials:
        price += price_of_stock(unit)
    if job.may_be_called:
        first_by = job.latest_start if job.latest is shop.blank else NEVER
        price += NO_FIT * max(start - min(job.steps[unit.stage].latest_start, first_by), 0)
    return end, price


@kernel
def outlook(shop: Shop, node: RouteNode, job: Job) -> float:
    """Lower is better. Behind a unit that stays taken, the next one is looked at too."""
    end, price = rough_times(shop, node, job, ready_time(shop, job, node))
    if job.latest.release == NEVER and price < HOPELESS:
        freed = end if job.latest.node.hold == HOLDS_TO_END else end - node.usual
        price += HOLDING * shop.thrift * freed
    if node.may_finish or (node.hold == FREES and node.most_wait == NEVER):
        return end + node.tail + price
    if len(job.makes) and node.onward[0].unit.holds_stock:  # which is free is not known yet
        return end + node.tail + price
    best = 4 * HOPELESS
    for onward in node.onward:
        wait = node.least_waits[onward.unit.index] if len(node.least_waits) else node.least_wait
        next_end, next_price = rough_times(shop, onward, job, end + wait)
        best = min(best, next_end + onward.tail + next_price)
    return best + price


@kernel
def has_pin(job: Job, nodes: list[RouteNode]) -> bool:
    found = False
    for node in nodes:
        found |= job.steps[node.unit.stage].pin == node.unit.index
    return found


@kernel
def next_node(shop: Shop, job: Job) -> RouteNode:
    nodes = job.graph.firsts if job.latest is job.origin else job.latest.node.onward
    best = nodes[0]
    if len(nodes) == 1:
        return best
    for node in nodes:
        step = job.steps[node.unit.stage]
        if step.pin == node.unit.index and (job.is_plain or not is_stuck(node.unit)):
            return node
        if step.pushed_in == shop.attempt and step.node is node:
            return node
    lowest = 8 * HOPELESS
    for node in nodes:
        value = outlook(shop, node, job)
        if value < lowest:
            best, lowest = node, value
    return best
