"""What can be said about a plant's orders without solving anything."""

from collections import defaultdict
from datetime import date
from fractions import Fraction
from functools import cache
from math import ceil

from hfsdsl.planning.infeasibility.dead_ends import dead_ends
from hfsdsl.plant.ir import Order, Pin, Plant
from hfsdsl.plant.routes import Network, largest_batch, networks, step_lengths
from hfsdsl.plant.source import Diagnostic
from hfsdsl.verify.wording import counted, duration, listed, mass

MOST_REASONS = 5


def unmakeable(plant: Plant) -> list[Diagnostic]:
    """An error for each product that is ordered, but that no schedule could ever make."""
    wanted: dict[tuple[str, bool], Order] = {}
    for order in plant.orders:
        if order.amount or order.batches:
            wanted.setdefault((order.product, order.amount is not None), order)
    faults = []
    for (product, in_mass), order in wanted.items():
        candidates = [
            network for network in networks(plant, product) if network.size or not in_mass
        ]
        if fault := _too_long(plant, order, candidates) if candidates else _no_route(plant, order):
            faults.append(fault)
    pins = (pin for pin in plant.pins if pin.falls_in_pause and pin.order in plant.order_named)
    return faults + [_pinned_in_pause(plant, pin) for pin in pins]


def sharing_advice(plant: Plant) -> list[Diagnostic]:
    """A note if `share batches` would save batches."""

    @cache
    def largest(product: str) -> Fraction | None:
        return largest_batch(plant, product, networks(plant, product))

    alike: dict[tuple[date | None, str], list[Order]] = defaultdict(list)
    for order in plant.orders:
        if order.amount and order.product not in plant.shared:
            alike[order.block, order.product].append(order)
    savings = []
    for (_, product), orders in alike.items():
        if len(orders) > 1 and (capacity := largest(product)):
            good = capacity * plant.yield_of(product)
            batches = [((order.amount or 0) - order.from_stock) / good for order in orders]
            if saved := sum(map(ceil, batches)) - ceil(sum(batches)):
                savings.append((saved, orders[0]))
    if not savings:
        return []
    total = counted(sum(saved for saved, _ in savings), "batch", "batches")
    products = listed(dict.fromkeys(order.product for _, order in savings))
    message = f"`share batches` would save {total}, by serving orders for {products} together"
    hint = "add that line to the plant; each order keeps its own `from`, `due` and `deadline`"
    return [Diagnostic("merging-saves", message, savings[0][1].span, hint, level="note")]


def _pinned_in_pause(plant: Plant, pin: Pin) -> Diagnostic:
    message = f"the pin of {pin.batch or pin.order} cannot hold, since no unit works at that time"
    hint = f"work resumes at {plant.calendar.start_at(pin.at or 0):%Y-%m-%d %H:%M}"
    return Diagnostic("pin-outside-hours", message, pin.span, hint)


def _no_route(plant: Plant, order: Order) -> Diagnostic:
    ends = dead_ends(plant, order.product, needs_mass=order.amount is not None)
    reasons = [end.reason for end in ends[:MOST_REASONS]]
    if len(ends) > MOST_REASONS:
        reasons.append(f"{counted(len(ends) - MOST_REASONS, 'more way')} end likewise")
    return Diagnostic(
        "no-route",
        f"{order.name} has no route: {'; '.join(reasons)}",
        order.span,
        "check `accepts`, `time`, `capacity` and `connect` along the way",
        tuple((end.span, "a way ends here") for end in ends[:MOST_REASONS] if end.span),
    )


def _too_long(plant: Plant, order: Order, candidates: list[Network]) -> Diagnostic | None:
    """The error, if every route has a step that must fit in a shift and cannot."""
    calendar = plant.calendar
    # A unit on other hours, or a night on which the clocks go back, may have more time.
    if not calendar.shifts or calendar.other_shifts or calendar.is_continuous or calendar.zone:
        return None
    shift = max(calendar.shifts, key=lambda shift: shift.length)
    obstacles = []
    for network in candidates:
        reached: set[str | None] = set(network.firsts)
        for name, onward in network.onward.items():
            if name not in reached:
                continue
            seconds, _ = step_lengths(plant.units[name], order.product, network.size)
            if plant.stage_of(name).within_shift and seconds > shift.length:
                obstacles.append((seconds, name, network.size))
            else:
                reached.update(onward)
        if None in reached:
            return None
    seconds, name, size = min(obstacles, key=lambda obstacle: obstacle[:2])
    stage = plant.stage_of(name)
    for_mass = f" for {mass(size.low)}" if size else ""
    message = (
        f"{order.product} takes {duration(seconds)} in {stage.name} on {name}{for_mass}, "
        f"but that step must stay within a shift, and the longest, {shift.name}, "
        f"has {duration(shift.length)} of work"
    )
    related = ((stage.within_shift or stage.span, "the rule"), (shift.span, "the longest shift"))
    hint = f"lengthen a shift, shorten the step, or drop `within shift` from {stage.name}"
    return Diagnostic("longer-than-shift", message, order.span, hint, related)
