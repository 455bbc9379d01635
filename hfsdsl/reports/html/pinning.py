"""What the page's script needs to turn a bar that was moved into a `pin` line."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from hfsdsl.plant.calendar import NEVER, ClockSet
from hfsdsl.plant.calendar.local_time import SECOND
from hfsdsl.plant.concepts.routes import networks
from hfsdsl.plant.ir import Plant, Unit
from hfsdsl.plant.schedule import Batch
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.tracks import Tracks

EPOCH = datetime(1970, 1, 1)  # local times count from here, as if they had no zone


class Opening(NamedTuple):
    """A stretch of the axis in which a step may start, and in which all times run evenly."""

    offset: int  # seconds from the chart's left edge
    length: int
    working: int  # at its start
    local: int | None  # seconds since `EPOCH`; None where no date and time can name it


def pin_facts(source: Tracks) -> dict[str, object]:
    """Tables are lists of pairs, since a name such as `__proto__` is no safe key in a script."""
    plant, axis = source.plant, source.axis
    hours = {name: _open_hours(plant, unit, axis, source.now) for name, unit in plant.units.items()}
    kinds = {seconds: index for index, seconds in enumerate(dict.fromkeys(hours.values()))}
    return {
        "length": axis.length,
        "openings": [list(_openings(axis, seconds)) for seconds in kinds],
        "units": [(name, (unit.stage, kinds[hours[name]])) for name, unit in plant.units.items()],
        "routes": [(product, _on_a_route(plant, product)) for product in source.looks],
        "refusals": [(b.name, why) for b in source.plan if (why := _refusal(plant, b))],
    }


def _open_hours(plant: Plant, unit: Unit, axis: Axis, now: int | None) -> ClockSet:
    calendar, availability = plant.calendar, plant.availability
    first = max(now or 0, unit.available_from.seconds if unit.available_from else 0)
    until = unit.available_until
    last = calendar.start_clock(until.seconds) if until else NEVER
    ahead = ClockSet.of([(calendar.start_clock(first), min(last, axis.end))])
    return (availability.on(unit.name).opens.seconds & ahead) - availability.downtime(unit.name)


def _openings(axis: Axis, seconds: ClockSet) -> Iterator[Opening]:
    calendar = axis.calendar
    folds = {edge for piece in axis.pieces for edge in (piece.start, piece.end)}
    edges = sorted(folds | {change + _set_back(axis, change) for change in axis.clock_changes})
    for start, end in axis.shown(seconds):
        for first, last in pairwise([start, *(at for at in edges if start < at < end), end]):
            left, width = axis.extent(first, last)
            moment = calendar.moment(first)
            # In a plant file, a local time that exists twice is the first.
            local = moment.replace(tzinfo=None) if moment and not moment.fold else None
            if width:
                since = None if local is None else (local - EPOCH) // SECOND
                yield Opening(
                    round(left * axis.length), last - first, calendar.working(first), since
                )


def _set_back(axis: Axis, change: int) -> int:
    """For how long the local times repeat after the clocks change."""
    local = axis.calendar.local
    return change - local.clock(local.moment(change).replace(tzinfo=None, fold=0))


def _on_a_route(plant: Plant, product: str) -> list[str]:
    ways = networks(plant, product) if product in plant.products else ()
    return list(dict.fromkeys(unit for network in ways for unit in network.onward))


def _refusal(plant: Plant, batch: Batch) -> str:
    """Why no pin can name a batch."""
    order = plant.order_named.get(batch.order)
    if batch.is_scrapped:
        return "It was scrapped."
    if order is None:
        return "" if plant.is_for_stock(batch.order) else "Its order was cancelled."
    if order.lines:
        return "Its order was merged with others. Plan without --merge-orders to pin it."
    number = batch.name.rpartition("/")[2]
    if order.batches and number.isdecimal() and int(number) > order.batches:
        return f"It replaces a lost batch, and a pin can name only the first {order.batches:,}."
    return ""
