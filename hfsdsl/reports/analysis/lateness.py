"""Which orders are late, by how much on the clock, and why."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, repeat

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.clock_times import finish_clock
from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.measure import Delivery, deliveries
from hfsdsl.plant.schedule import Batch, Plan, Schedule
from hfsdsl.reports.analysis.critical_path import NO_REASON, Chains, Link
from hfsdsl.reports.analysis.facts import lines_of, paused
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.text import duration

# Each explanation walks back through the whole plan, so only the latest orders get one.
MOST_EXPLAINED = 30
MOST_CAUSES = 3
LEAST_SHARE = 0.1  # of the chain, for a cause to be named


@dataclass(frozen=True)
class LateOrder:
    """An order, or a line of a merged one, that is ready too late. Times are on the clock."""

    order: Order
    batch: Batch  # the last that serves it
    due: int
    ready: int

    @property
    def seconds(self) -> int:
        return self.ready - self.due


def due_clock(calendar: Calendar, order: Order) -> int | None:
    if order.due is None or order.due_clock is not None:
        return order.due_clock
    return calendar.end_clock(order.due.seconds)


def lateness(calendar: Calendar, delivery: Delivery) -> int:
    """In clock seconds; zero for an order that is on time."""
    due = due_clock(calendar, delivery.order)
    if due is None or not delivery.batches:
        return 0
    return max(finish_clock(calendar, delivery.batches) - due, 0)


def late_orders(plant: Plant, plan: Plan) -> list[LateOrder]:
    """The latest first, and merged orders as their original lines."""
    calendar, found = plant.calendar, []
    for line in (line for whole in deliveries(plant, plan) for line in lines_of(whole) or [whole]):
        if seconds := lateness(calendar, line):
            last = max(line.batches, key=lambda batch: finish_clock(calendar, (batch,)))
            ready = finish_clock(calendar, (last,))
            found.append(LateOrder(line.order, last, ready - seconds, ready))
    return sorted(found, key=lambda late: -late.seconds)


def explained(
    plant: Plant, schedule: Schedule, chains: Chains | None = None
) -> list[tuple[LateOrder, str]]:
    """The late orders, the first `MOST_EXPLAINED` of them with their causes."""
    if not (late := late_orders(plant, schedule.batches)):
        return []
    chains = chains or Chains(plant, schedule)
    reasons = (causes(plant, chains, each) for each in late[:MOST_EXPLAINED])
    return list(zip(late, chain(reasons, repeat("")), strict=False))


def causes(plant: Plant, chains: Chains, late: LateOrder) -> str:
    """What holds up the start, and where most of the time goes from there to the order's end."""
    links, parts = chains.to_end_of(late.batch), Counter[tuple[str, str]]()
    if not links:
        return "it is due before the plan starts"
    lead = ""
    if links[0].is_wait and links[1:]:
        wait, *links = links
        lead = f"{chains.name(wait)} starts only at {Clock(plant.calendar).start(wait.end)}"
        lead += ", then " if wait.reason == NO_REASON else f" ({wait.reason}), then "
    for link in links:
        parts[_cause(plant, link, late)] += _length(plant, link)
        if not link.is_wait:
            unit = link.activity.step.unit
            parts["", f"paused on {unit}"] += paused(plant, unit, link.start, link.end)
    largest, *others = parts.most_common(MOST_CAUSES)
    named = [largest, *(part for part in others if part[1] > LEAST_SHARE * parts.total())]
    closed = late.ready - plant.calendar.start_clock(links[0].start) - parts.total()
    if closed >= max(LEAST_SHARE * parts.total(), 1):
        named.append((("", "outside working hours"), closed))
    return lead + "; ".join(f"{verb}{duration(seconds)} {what}" for (verb, what), seconds in named)


def _cause(plant: Plant, link: Link, late: LateOrder) -> tuple[str, str]:
    """The words before and after the length."""
    batch, unit = link.activity.batch, link.activity.step.unit
    if link.is_wait:
        return "waits ", f"before {unit}" if link.reason == NO_REASON else f"({link.reason})"
    if link.activity.is_setup:
        return "", f"of setups on {unit}"
    if plant.is_for_stock(batch.order):
        return "", f"making {batch.product} on {unit}"
    is_own = batch.order == late.batch.order or late.order.name in batch.orders
    return "", "of its own work" if is_own else f"behind other orders on {unit}"


def _length(plant: Plant, link: Link) -> int:
    if link.is_wait:
        return link.end - link.start
    return link.activity.hours(plant).between(link.start, link.end)
