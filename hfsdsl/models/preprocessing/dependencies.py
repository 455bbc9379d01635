"""How early a lot can begin, given the stock that it draws and the orders that it comes after."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from graphlib import TopologicalSorter
from heapq import merge
from itertools import accumulate, count, islice

from hfsdsl.models.preprocessing.netting import top_down
from hfsdsl.models.preprocessing.timed_networks import TimedNetwork, first_end
from hfsdsl.plant.concepts.routes import Size
from hfsdsl.plant.ir import Feature
from hfsdsl.plant.problem import Lot, Problem

Heads = tuple[tuple[str | None, int], ...]  # by stage; None for a batch's first step


class Dependencies:
    """The heads that stock and `after` give to each lot.

    Go through `lots` in order, and `record` the routes of each before asking about the next.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.plant = problem, problem.plant
        self._ends = defaultdict(int, problem.order_ends)
        self._made: dict[str, list[tuple[int, Fraction]]] = defaultdict(list)
        self._levels: dict[str, tuple[list[int], list[Fraction]]] = {}
        for batch in problem.under_way:
            end = batch.steps[-1].end
            self._ends.update({name: max(self._ends[name], end) for name in batch.orders})
            if self.plant.is_for_stock(batch.order):
                self._made[batch.product].append((end, batch.good(self.plant) or Fraction(0)))

    def lots(self) -> list[Lot]:
        """Each after all that it depends on."""
        named = {lot.order.name: lot for lot in self.problem.lots}
        for_stock = (self.plant.stock_orders.get(item) for item in reversed(top_down(self.plant)))
        after = {name: [rule.order for rule in lot.order.after] for name, lot in named.items()}
        names = dict.fromkeys([*for_stock, *TopologicalSorter(after).static_order()])
        return [named[name] for name in names if name in named]

    def heads(self, lot: Lot, size: Size | None) -> Heads:
        heads: dict[str | None, int] = defaultdict(int)
        heads[None] = max([lot.order.earliest, *(self._ends[r.order] for r in lot.order.after)])
        for line in self.plant.recipes.get(lot.order.product, ()):
            if self.plant.is_limited(line.item):
                ready = self._first_with(line.item, line.amount(size.low if size else None))
                heads[line.stage] = max(heads[line.stage], ready)
        return tuple(heads.items())

    def record(self, lot: Lot, ways: Sequence[TimedNetwork]) -> None:
        product, name = lot.order.product, lot.order.name
        if self.plant.is_for_stock(name):
            largest = max((way.network.size.high for way in ways if way.network.size), default=0)
            good = largest * self.plant.yield_of(product)
            self._made[product] += ((end, good) for end in islice(_ends(ways), lot.most))
        elif not lot.shares and Feature.PRECEDENCES in self.plant.features:
            ends = islice(_ends(ways), lot.fewest)
            self._ends[name] = max([self._ends[name], *ends])

    def _first_with(self, item: str, amount: Fraction) -> int:
        """When so much can have entered the stock in all."""
        if item not in self._levels:
            working, opening = self.plant.calendar.working, self.problem.opening_stock[item]
            given = ((working(supply.enters), supply.left) for supply in opening.supplies)
            entries = sorted([(0, Fraction(0)), *given, *self._made[item]])
            self._levels[item] = [t for t, _ in entries], list(accumulate(a for _, a in entries))
        times, levels = self._levels[item]
        return times[min(bisect_left(levels, amount), len(times) - 1)]


def _ends(ways: Sequence[TimedNetwork]) -> Iterator[int]:
    """The earliest that one batch after another can be finished."""
    lasts = defaultdict(list)
    for node in (node for way in ways for node in way.nodes.values() if None in node.onward):
        lasts[node.unit.name].append(node)
    return merge(
        *(
            count(
                min(first_end(node.hours, node.head, node.shortest) for node in nodes),
                min(node.shortest for node in nodes),
            )
            for nodes in lasts.values()
        )
    )
