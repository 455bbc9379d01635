"""Names of orders and batches for people, who need less of the date than programs do."""

import re

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Plan

_DATED = re.compile(r"(.*)@(\d{4})-(\d\d-\d\d)(#\d+)?", re.DOTALL)


class Names:
    """Leaves out the date if all orders share it, else the year if they share that."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        orders = [line for order in plant.orders for line in (order, *order.lines)]
        chosen = {order.name for order in orders if order.is_named}
        names = {order.name for order in orders} | {batch.order for batch in plan}
        dated = [found for name in names - chosen if (found := _DATED.fullmatch(name))]
        self._short: dict[str, str] = {}
        if len({found[2] for found in dated}) == 1:
            form = r"\1\4" if len({found[3] for found in dated}) == 1 else r"\1@\3\4"
            shortened = {found[0]: found.expand(form) for found in dated}
            self._short = {name: short for name, short in shortened.items() if short not in names}

    def order(self, name: str) -> str:
        return self._short.get(name, name)

    def batch(self, batch: Batch) -> str:
        if not batch.name.startswith(batch.order):
            return batch.name
        return self.order(batch.order) + batch.name.removeprefix(batch.order)
