"""Material requirements planning: the draws on each item, net of its stock, level by level.

A batch draws more the more it holds. So the least total of each lot gives the least draws on all
items at once, and with them the fewest batches of every intermediate.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from graphlib import TopologicalSorter
from math import ceil

from hfsdsl.models.preprocessing.batch_sizes import BatchSizes
from hfsdsl.plant.concepts.routes import networks
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.ir import Ingredient, Order, Plant, Stock
from hfsdsl.plant.problem import Lot, Problem, stock_to_come


@dataclass(frozen=True)
class Need:
    """What a run's batches draw of a limited item, at the least, and what there is of it."""

    item: str
    lines: tuple[Ingredient, ...]
    drawn: Fraction
    available: Fraction
    lot: Lot | None  # the batches for stock

    @property
    def missing(self) -> Fraction:
        return Fraction(0) if self.lot else max(self.drawn - self.available, Fraction(0))


@dataclass(frozen=True)
class _Draws:
    """The draws of some batches by one line of their recipe."""

    line: Ingredient
    least: Fraction
    most: Fraction
    count: int  # at most
    largest: Fraction
    earliest: int


def top_down(plant: Plant) -> list[str]:
    """The items of all recipes, each after every product that draws it."""
    parents: dict[str, list[str]] = defaultdict(list)
    for product, recipe in plant.recipes.items():
        for line in recipe:
            parents[line.item].append(product)
    return [item for item in TopologicalSorter(parents).static_order() if item in parents]


def needs(problem: Problem, *, allows_more: bool) -> list[Need]:
    """What the problem's batches draw of each limited item, against what there is.

    From the problem's lots for orders. `allows_more` lets there be more than the fewest.
    """
    return _Netting(problem, allows_more).needs() if problem.plant.recipes else []


class _Netting:
    """Nets the draws on each item against its stock, from finished products downwards."""

    def __init__(self, problem: Problem, allows_more: bool) -> None:
        self.problem, self.plant, self.allows_more = problem, problem.plant, allows_more
        self.draws: Mapping[str, list[_Draws]] = defaultdict(list)
        self.networks = cache(lambda product: networks(self.plant, product))

    def needs(self) -> list[Need]:
        problem, plant = self.problem, self.plant
        for batch in problem.under_way:
            for line in lines_ahead(plant, batch):
                amount = line.amount(batch.amount)
                self.draws[line.item].append(_Draws(line, amount, amount, 1, amount, problem.now))
        for lot in problem.lots:
            if not plant.is_for_stock(lot.order.name):
                self._explode(lot)
        found = []
        for item in filter(plant.is_limited, top_down(plant)):
            if draws := self.draws[item]:
                drawn = sum((each.least for each in draws), Fraction(0))
                available = self._available(item, min(each.earliest for each in draws))
                if for_stock := self._lot(item, draws, drawn - available):
                    self._explode(for_stock)
                lines = tuple(dict.fromkeys(each.line for each in draws))
                found.append(Need(item, lines, drawn, available, for_stock))
        return found

    def _sizes(self, product: str, *, by_amount: bool) -> BatchSizes:
        usable = (network for network in self.networks(product) if network.size or not by_amount)
        return BatchSizes.of(self.plant, product, usable)

    def _explode(self, lot: Lot) -> None:
        product = lot.order.product
        if not (recipe := self.plant.recipes.get(product)):
            return
        sizes = self._sizes(product, by_amount=lot.amount is not None)
        least, most = lot.fewest * sizes.smallest, lot.most * sizes.largest
        if lot.amount:
            least = max(least, lot.amount if self.allows_more else sizes.least_total(lot.amount))
            if not lot.shares and not self.plant.is_for_stock(lot.order.name):
                most = min(most, lot.amount + sizes.largest)  # or one could be left out
        firsts = (unit for network in self.networks(product) for unit in network.firsts)
        free = min((self.problem.unit_state(unit).free for unit in firsts), default=0)
        for line in recipe:
            self.draws[line.item].append(
                _Draws(
                    line,
                    line.fixed * lot.fewest + line.per_amount * least,
                    line.fixed * lot.most + line.per_amount * most,
                    lot.most,
                    line.amount(sizes.largest),
                    max(lot.order.earliest, free),
                )
            )

    def _available(self, item: str, earliest: int) -> Fraction:
        """Without what earlier rounds draw, and what is too old before the first new draw."""
        problem, plant = self.problem, self.plant
        if problem.earlier and plant.stock.get(item, Stock()).keeps:
            problem = replace(problem, now=max(problem.now, earliest))
        return stock_to_come(problem, item, plant.calendar.start_clock(earliest))

    def _lot(self, item: str, draws: Sequence[_Draws], lacking: Fraction) -> Lot | None:
        plant = self.plant
        if item not in plant.stock_orders:
            return None
        sizes = self._sizes(item, by_amount=True)
        if not sizes.largest:
            return None
        amount = max(lacking, Fraction(0)) / plant.yield_of(item)
        fewest = most = max(ceil(amount / sizes.largest), self._pinned(plant.stock_orders[item]))
        if self.allows_more:
            most = max(self._most(item, draws, sizes.smallest * plant.yield_of(item)), fewest)
            most += self._displacing(item)
        order = Order(plant.stock_orders[item], item, draws[0].line.span, amount)
        return Lot(order, amount, fewest, most) if most else None

    def _pinned(self, order: str) -> int:
        """How many new batches the pins call for: one for each name, and one for a start."""
        problem = self.problem
        pins = [pin for pin in self.plant.pins if pin.order == order]
        given = problem.earlier + problem.done + problem.under_way
        begun = {batch.name for batch in given if batch.order == order}
        names = {pin.batch for pin in pins if pin.batch} - begun
        return len(names) or int(not begun and any(pin.at is not None for pin in pins))

    def _displacing(self, item: str) -> int:
        """A batch may serve only to empty a unit of stock that takes up limited room."""
        units = {unit for network in self.networks(item) for unit in network.onward}
        return sum(
            supply.unit in units
            for other, opening in self.problem.opening_stock.items()
            if self.plant.stock.get(other, Stock()).room
            for supply in opening.supplies
        )

    def _most(self, item: str, draws: Sequence[_Draws], smallest: Fraction) -> int:
        """Where stock can be lost, each draw may need batches of its own."""
        problem, plant = self.problem, self.plant
        supplies = problem.opening_stock[item].supplies
        is_held = any(supply.unit for supply in supplies) or any(
            plant.stage_of(unit).hold_until_drawn
            for network in self.networks(item)
            for unit in network.onward
        )
        if is_held or plant.stock.get(item, Stock()).keeps:
            return sum(each.count * ceil(each.largest / smallest) for each in draws)
        now = plant.calendar.start_clock(problem.now)
        on_hand = sum(supply.left for supply in supplies if supply.enters <= now)
        promised = sum(draw.amount for draw in problem.opening_stock[item].draws)
        return ceil((sum(each.most for each in draws) - max(on_hand - promised, 0)) / smallest)
