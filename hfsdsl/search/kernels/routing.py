"""Where a batch goes next: to a pinned unit if it can, and else by a greedy rule."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.shop import FREES, NEVER, Job, Shop, Stop
from hfsdsl.search.kernels.timing import changeover, clear_of_downtime

HOPELESS = 2.0**40


@kernel
def rough_times(shop: Shop, stop: Stop, product: int, ready: int) -> tuple[int, float]:
    """When a step here would end if operators were no matter, and the price of putting it here."""
    unit = stop.unit
    free, setup = changeover(unit, product)
    if free == NEVER:
        free = max(unit.last.ready, ready) + stop.usual
    start = max(ready, free + setup)
    end = clear_of_downtime(unit, start, start + stop.usual) + stop.usual
    if end > unit.closes or (unit.within_shift and stop.usual > shop.clock.longest_turn):
        return end, HOPELESS
    # Of units that end together, the one left idle for the shortest time is best.
    return end, shop.thrift * (setup + stop.usual) + 0.001 * (start - free)


@kernel
def outlook(shop: Shop, stop: Stop, product: int, ready: int) -> float:
    """Lower is better. Behind a unit that stays taken, the next one is looked at too."""
    end, price = rough_times(shop, stop, product, ready)
    if stop.may_finish or (stop.unit.hold == FREES and stop.most_wait == NEVER):
        return end + stop.tail + price
    best = 4 * HOPELESS
    for onward in stop.onward:
        next_end, next_price = rough_times(shop, onward, product, end + stop.least_wait)
        best = min(best, next_end + onward.tail + next_price)
    return best + price


@kernel
def has_pin(job: Job, stops: list[Stop]) -> bool:
    found = False
    for stop in stops:
        found |= job.steps[stop.unit.stage].pin == stop.unit.index
    return found


@kernel
def next_stop(shop: Shop, job: Job, ready: int) -> Stop:
    stops = job.way.firsts if job.latest is job.origin else job.latest.stop.onward
    best = stops[0]
    if len(stops) == 1:
        return best
    for stop in stops:
        step = job.steps[stop.unit.stage]
        if step.pin == stop.unit.index or (step.pushed_in == shop.attempt and step.stop is stop):
            return stop
    lowest = 8 * HOPELESS
    for stop in stops:
        value = outlook(shop, stop, job.product, ready)
        if value < lowest:
            best, lowest = stop, value
    return best
