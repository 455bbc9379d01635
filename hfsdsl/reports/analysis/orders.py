"""The table of orders that the terminal and the page show."""

from collections.abc import Iterator
from dataclasses import dataclass

from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.measure import Delivery, deliveries
from hfsdsl.plant.schedule import Plan
from hfsdsl.reports.analysis.facts import cancelled, lines_of, made_in_all, made_kg
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import counted, duration, mass


@dataclass(frozen=True)
class OrderRow:
    key: str  # the order that the batches name
    name: str
    product: str
    ordered: str
    made: str = ""
    batches: str = ""
    ready: str = ""
    due: str = ""
    late: str = ""
    is_line: bool = False  # one of the original lines of the merged order above


def order_rows(plant: Plant, plan: Plan) -> Iterator[OrderRow]:
    clock, names = Clock(plant.calendar), Names(plant, plan)

    def row(delivery: Delivery, key: str, *, is_line: bool = False) -> OrderRow:
        order, end = delivery.order, delivery.end
        return OrderRow(
            key,
            names.order(order.name),
            order.product,
            ordered=amount(order),
            made="" if is_line else mass(made_kg(delivery)),
            batches="" if is_line else f"{len(delivery.batches):,}",
            ready="" if end is None else clock.finish(delivery.batches),
            due=clock.end(order.due.seconds) if order.due else "",
            late=duration(delivery.late) if delivery.late else "",
            is_line=is_line,
        )

    for delivery in deliveries(plant, plan):
        yield row(delivery, delivery.order.name)
        yield from (row(line, delivery.order.name, is_line=True) for line in lines_of(delivery))
    for name, batches in cancelled(plant, plan).items():
        made = made_in_all(batches)
        yield OrderRow(
            name,
            names.order(name),
            batches[0].product,
            ordered="cancelled",
            made=mass(made or None),
            batches=f"{len(batches):,}",
            ready=clock.finish(tuple(batches)),
        )


def amount(order: Order) -> str:
    return mass(order.amount) or counted(order.batches or 0, "batch")
