"""A problem's orders, as records for the kernels: their dates, what they share and await."""

from collections import defaultdict
from fractions import Fraction
from math import lcm

from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.schedule import Batch
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Order, Serving, Shop


class OrderBook:
    """One record for each order. Shared batches belong to a further one, which has no dates."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.named: dict[str, Order] = {}
        self._ended: dict[str, int] = defaultdict(int)
        for batch in problem.earlier + problem.done + problem.under_way:
            for name in () if batch.is_scrapped else batch.orders:
                self._ended[name] = max(self._ended[name], batch.steps[-1].end)

    def of(self, name: str) -> Order:
        if name not in self.named:
            self.named[name] = self._record(name)
            self.named[name].index = len(self.named) - 1
        return self.named[name]

    def for_lot(self, lot: Lot, kilogram: Fraction) -> Order:
        if not lot.shares:
            return self.of(lot.order.name)
        record, good = self._record(""), self._problem.plant.yield_of(lot.order.product)
        masses = [lacking / good * kilogram for _, lacking in lot.shares]
        record.grains = lcm(*(mass.denominator for mass in masses))
        for (order, _), mass in zip(lot.shares, masses, strict=True):
            record.shares.append(self.of(order.name))
            record.shares[-1].wanted = record.shares[-1].lacking = int(mass * record.grains)
        given = self._problem.done + self._problem.under_way
        is_linked = any(b.product == lot.order.product and len(b.orders) > 1 for b in given)
        record.may_split = lot.most > lot.fewest and not is_linked
        return record

    def for_batch(self, batch: Batch) -> Order:
        """For one under way."""
        is_shared = batch.serves or batch.order in self._problem.lot_names
        return self._record("") if is_shared else self.of(batch.order)

    def link(self, shop: Shop) -> None:
        """Once all jobs are there: tells each order who may serve it, and what it comes after."""
        problem = self._problem
        for job, batch in zip(shop.jobs, problem.under_way, strict=False):
            if job.order is not self.named.get(batch.order):
                job.first_serving, job.serving_count = len(shop.servings), len(batch.orders)
                for name in batch.orders:
                    shop.servings.append(Serving())
                    shop.servings[-1].order = self.of(name)
                    self.of(name).jobs.append(job)
        shop.served = len(shop.servings)
        for order in problem.plant.orders:
            if order.after:
                self.of(order.name).after = [self.of(each.order) for each in order.after]
        for lot in (lot for lot in shop.orders if lot.shares):
            shares = lot.shares
            lot.first_rank = len(shop.ranking)
            shop.ranking += sorted(range(len(shares)), key=lambda n: urgency(shares[n]))
            shop.servings += [Serving() for _ in range(2 * len(shares) + 2 * len(lot.jobs))]
            lot.has_waits = any(s.after or s.earliest != shares[0].earliest for s in shares)
            lot.may_split &= lot.has_waits or any(share.is_pinned for share in shares)
            for share in shares:
                share.jobs = [*share.jobs, *lot.jobs] if share.jobs else lot.jobs

    def _record(self, name: str) -> Order:
        order = self._problem.plant.order_named.get(name)
        return Order(
            mass=NOTHING,
            fewest=0,
            graphs=[],
            due=order.due.seconds if order and order.due else NEVER,
            deadline=order.deadline.seconds if order and order.deadline else NEVER,
            latest_start=order.deadline.latest_start if order and order.deadline else NEVER,
            weight=float(order.weight) if order else 0.0,
            ended=self._ended[name],
            jobs=[],
            earliest=order.earliest if order else 0,
        )


def urgency(order: Order) -> tuple[int, int]:
    return min(order.deadline, order.due), order.earliest
