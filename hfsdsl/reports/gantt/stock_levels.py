"""The tracks that plot each item's stock, and the marks for stock that is in a unit at first."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.concepts.stock import Ledger
from hfsdsl.plant.ir import Plant, Receipt, Stock
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.marks import Mark, Track

GROUP = "stock"


def stock_tracks(plant: Plant, ledgers: Iterable[Ledger], axis: Axis) -> list[Track]:
    """A material that never runs short has no level, and so no track."""
    return [_track(plant, each, axis) for each in ledgers if each.is_limited and each.supplies]


def opening_holds(
    plant: Plant, ledgers: Iterable[Ledger], axis: Axis
) -> Iterator[tuple[str, Mark]]:
    """Each unit that has stock in it at the start, until the last step to draw on that ends."""
    for ledger in ledgers:
        for supply in ledger.supplies:
            if isinstance(supply.source, Receipt) and supply.unit:
                steps = [d.step for d in ledger.draws if any(s is supply for s, _ in d.takes)]
                unused = axis.end if supply.held_until == NEVER else supply.enters
                end = max((step.end_clock(plant.calendar) for step in steps), default=unused)
                title = f"{supply.unit} holds {ledger.item} from stock"
                details = (
                    ("Amount", of_item(plant, ledger.item).text(supply.amount)),
                    ("When", Clock(plant.calendar).between(supply.enters, end)),
                )
                mark = Mark("holding", supply.enters, end, title, details, product=ledger.item)
                yield supply.unit, mark


def _track(plant: Plant, ledger: Ledger, axis: Axis) -> Track:
    item, clock = ledger.item, Clock(plant.calendar)
    amount, room = of_item(plant, item).text, plant.stock.get(item, Stock()).room
    levels = [(at, level) for at, level in ledger.levels(plant) if at < axis.end]
    top = max([room.amount if room else Fraction(0), *(level for _, level in levels)])
    more = (("Room", amount(room.amount)),) if room else ()
    marks = []
    for (start, level), (end, _) in pairwise([*levels, (axis.end, top)]):
        if level > 0 and axis.extent(start, end)[1]:
            title, band = f"{item}: {amount(level)}", (float(1 - level / top), 1.0)
            details = (("When", clock.between(start, end)), *more)
            marks.append(Mark("level", start, end, title, details, band=band, product=item))
    if room and top:
        line = float(1 - room.amount / top)
        marks.append(Mark("room", axis.start, axis.end, item, more, band=(line, line)))
    scale = f"room {amount(room.amount)}" if room else f"peak {amount(top)}"
    return Track("stock", GROUP, item, marks, scale)
