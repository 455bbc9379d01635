"""Right-shift repair of steps that are too early, such as a batch that spoils before it is drawn.

Such a step is pushed later, and the sequence is placed again from there. Each push is logged with
the entry that brought it about, so a timetable depends only on the entries placed so far.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.clock import working
from hfsdsl.search.kernels.records.hours import start_to_end_from
from hfsdsl.search.kernels.records.shop import LATEST, NOTHING, Shop, Step, Unit


@kernel
def start_to_enter(shop: Shop, unit: Unit, length: int, moment: int) -> int:
    """The earliest start for a step that may not end before a clock time."""
    last_second = int(length > 0)
    end = working(shop.clock, moment - last_second) + last_second
    return start_to_end_from(unit.work.runs, end, length)


@kernel
def push(shop: Shop, step: Step, start: int) -> None:
    """Refuses to repeat a delay: the step then drags along what it is to catch up with."""
    delay, index = start - step.start, shop.pushed - 1
    is_possible = shop.frontier != NOTHING and shop.pushed < len(shop.pushes)
    if not is_possible or step.position == NOTHING or not step.held_back < start <= LATEST:
        return
    while index >= 0 and shop.pushes[index].frontier == shop.frontier:
        earlier = shop.pushes[index]
        if earlier.step is step and earlier.delay == delay:
            return
        index -= 1
    logged = shop.pushes[shop.pushed]
    logged.step, logged.held_back, logged.delay = step, step.held_back, delay
    logged.frontier, logged.position = shop.frontier, step.position
    shop.pushed += 1
    step.held_back, shop.redo = start, min(shop.redo, step.position)


@kernel
def push_end(shop: Shop, step: Step, moment: int) -> None:
    """So that a step ends no earlier than a clock time."""
    if step.position != NOTHING:
        start = start_to_enter(shop, step.node.unit, step.length, moment)
        push(shop, step, max(start, step.start + 1))


@kernel
def undo_pushes(shop: Shop, position: int) -> int:
    """Those of the entries from a position on. Returns the first entry that they bore on."""
    first = position
    while shop.pushed and shop.pushes[shop.pushed - 1].frontier >= position:
        shop.pushed -= 1
        logged = shop.pushes[shop.pushed]
        logged.step.held_back, first = logged.held_back, min(first, logged.position)
    return first
