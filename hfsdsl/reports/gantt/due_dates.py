"""The tracks that mark when orders are due, and for how long each late one is late."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis.lateness import LateOrder, due_clock
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.marks import Mark, Track

MOST_LATE_TRACKS = 4  # an order that fits in none has only its due date marked
MOST_LISTED = 12


def due_tracks(plant: Plant, late: Sequence[LateOrder], names: Names, axis: Axis) -> list[Track]:
    clock = Clock(plant.calendar)
    marks = list(_due_marks(plant, {each.order.name: each for each in late}, names, axis))
    lanes: list[list[Mark]] = []
    for each in late:
        name, by = names.order(each.order.name), duration(each.seconds)
        details = ("Due", clock.by(each.due)), ("Ready", clock.at(each.ready)), ("Late by", by)
        labels = (f"{name} · {by} late", name)
        _add(lanes, Mark("late", each.due, each.ready, f"{name} is late", details, labels=labels))
    tracks = [Track("orders", "", "Late" * (not n), lane) for n, lane in enumerate(lanes)]
    return [Track("orders", "", "Due", marks), *tracks] if marks else []


def _add(lanes: list[list[Mark]], mark: Mark) -> None:
    for lane in lanes:
        if all(other.end <= mark.start or mark.end <= other.start for other in lane):
            lane.append(mark)
            return
    if len(lanes) < MOST_LATE_TRACKS:
        lanes.append([mark])


def _due_marks(
    plant: Plant, late: dict[str, LateOrder], names: Names, axis: Axis
) -> Iterator[Mark]:
    """One for all orders that are due at a place. It reaches to the next, as room for its label."""
    clock, places = Clock(plant.calendar), defaultdict[float, list[tuple[int, Order]]](list)
    for order in (line for whole in plant.orders for line in whole.lines or [whole]):
        if (due := due_clock(plant.calendar, order)) is not None:
            places[axis.place(due)].append((due, order))
    groups = [sorted(places[place], key=lambda pair: pair[0]) for place in sorted(places)]
    for index, group in enumerate(groups, 1):
        due, until = group[0][0], groups[index][0][0] if index < len(groups) else axis.end
        lines = [
            (names.order(order.name), clock.by(when) + ", late" * (order.name in late))
            for when, order in group[:MOST_LISTED]
        ]
        count = counted(len(group), "order")
        title = f"{count} due{' after the finish' * (due > axis.end)}"
        labels = (" · ".join(name for name, _ in lines), count) if group[1:] else (lines[0][0],)
        traits = ("missed",) if any(order.name in late for _, order in group) else ()
        yield Mark("due", due, until, title, tuple(lines), labels=labels, traits=traits)
