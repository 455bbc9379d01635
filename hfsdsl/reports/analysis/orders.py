"""The table of orders that the terminal and the page show."""

from collections.abc import Iterator
from dataclasses import dataclass

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.measure import Delivery, deliveries
from hfsdsl.plant.schedule import Plan
from hfsdsl.reports.analysis.facts import amount_made, cancelled, for_stock, good_in_all, lines_of
from hfsdsl.reports.analysis.lateness import due_clock, lateness
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration


@dataclass(frozen=True)
class OrderRow:
    """One row of the table of orders, with its cells as text."""

    key: str  # the order that the batches name
    name: str
    product: str
    ordered: str
    made: str = ""
    batches: str = ""
    ready: str = ""
    due: str = ""
    late: str = ""  # by the clock
    from_stock: str = ""
    is_line: bool = False  # one of the original lines of the merged order above


def order_rows(plant: Plant, plan: Plan) -> Iterator[OrderRow]:
    clock, names = Clock(plant.calendar), Names(plant, plan)

    def row(delivery: Delivery, key: str, *, is_line: bool = False) -> OrderRow:
        order, shown = delivery.order, amounts.of_order(plant, delivery.order)
        due, late = due_clock(plant.calendar, order), lateness(plant.calendar, delivery)
        return OrderRow(
            key,
            names.order(order.name),
            order.product,
            ordered=amounts.ordered(plant, order),
            made="" if is_line else shown.text(amount_made(delivery)),
            batches="" if is_line else f"{len(delivery.batches):,}",
            ready=clock.finish(delivery.batches) if delivery.batches else "",
            due="" if due is None else clock.by(due),
            late=duration(late) if late else "",
            from_stock=shown.text(order.from_stock or None),
            is_line=is_line,
        )

    for delivery in deliveries(plant, plan):
        yield row(delivery, delivery.order.name)
        yield from (row(line, delivery.order.name, is_line=True) for line in lines_of(delivery))
    for purpose, groups in (("for stock", for_stock), ("cancelled", cancelled)):
        for name, batches in groups(plant, plan).items():
            product = batches[0].product
            yield OrderRow(
                name,
                names.order(name),
                product,
                ordered=purpose,
                made=amounts.of_item(plant, product).text(good_in_all(plant, batches) or None),
                batches=f"{len(batches):,}",
                ready=clock.finish(tuple(batches)),
            )
