"""Where a batch goes next: to a pinned unit if it can, and else by a greedy rule."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.shop import FREES, NEVER, Job, RouteNode, Shop
from hfsdsl.search.kernels.timetabling.timing import changeover, clear_of_downtime

HOPELESS = 2.0**40


@kernel
def rough_times(shop: Shop, node: RouteNode, product: int, ready: int) -> tuple[int, float]:
    """When a step here would end if operators were no matter, and the price of putting it here."""
    unit = node.unit
    free, setup = changeover(unit, product)
    if free == NEVER:
        free = max(unit.last.ready, ready) + node.usual
    start = max(ready, free + setup)
    end = clear_of_downtime(unit, start, start + node.usual) + node.usual
    if end > unit.closes or (unit.within_shift and node.usual > shop.clock.longest_shift):
        return end, HOPELESS
    # Of units that end together, the one left idle for the shortest time is best.
    return end, shop.thrift * (setup + node.usual) + 0.001 * (start - free)


@kernel
def outlook(shop: Shop, node: RouteNode, product: int, ready: int) -> float:
    """Lower is better. Behind a unit that stays taken, the next one is looked at too."""
    end, price = rough_times(shop, node, product, ready)
    if node.may_finish or (node.unit.hold == FREES and node.most_wait == NEVER):
        return end + node.tail + price
    best = 4 * HOPELESS
    for onward in node.onward:
        next_end, next_price = rough_times(shop, onward, product, end + node.least_wait)
        best = min(best, next_end + onward.tail + next_price)
    return best + price


@kernel
def has_pin(job: Job, nodes: list[RouteNode]) -> bool:
    found = False
    for node in nodes:
        found |= job.steps[node.unit.stage].pin == node.unit.index
    return found


@kernel
def next_node(shop: Shop, job: Job, ready: int) -> RouteNode:
    nodes = job.graph.firsts if job.latest is job.origin else job.latest.node.onward
    best = nodes[0]
    if len(nodes) == 1:
        return best
    for node in nodes:
        step = job.steps[node.unit.stage]
        if step.pin == node.unit.index or (step.pushed_in == shop.attempt and step.node is node):
            return node
    lowest = 8 * HOPELESS
    for node in nodes:
        value = outlook(shop, node, job.product, ready)
        if value < lowest:
            best, lowest = node, value
    return best
