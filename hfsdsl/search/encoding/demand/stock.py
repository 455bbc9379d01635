"""A problem's stock and recipes, as records for the kernels."""

from collections.abc import Sequence
from fractions import Fraction
from graphlib import TopologicalSorter

from hfsdsl.plant import ir
from hfsdsl.plant.concepts import stock
from hfsdsl.plant.problem import receipts_left
from hfsdsl.plant.schedule import Batch
from hfsdsl.search.encoding.encoded_problem import EncodedProblem, whole_scale
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Job, Push, Step
from hfsdsl.search.kernels.records.stock import Change, Draw, Item, Supply

PUSHES_FOR_A_JOB, SPARE_PUSHES = 8, 64  # room in the log; beyond it, pushes are refused


def add_stock(encoded: EncodedProblem, by_urgency: Sequence[Job]) -> None:
    """Gives the shop its items, and the jobs what they draw and make."""
    problem, shop, plant = encoded.problem, encoded.shop, encoded.problem.plant
    shop.holders = [*shop.steps, shop.blank]
    parts = {made: [line.item for line in recipe] for made, recipe in plant.recipes.items()}
    names = reversed(list(TopologicalSorter(parts).static_order()))
    builders = {n: _ItemBuilder(encoded, n) for n in names if n in problem.opening_stock}
    for job in by_urgency:
        product = encoded.products[job.product]
        lines = plant.recipes.get(product, ())
        if job.origin is not shop.blank:
            lines = tuple(stock.lines_ahead(plant, problem.under_way[job.index]))
        for line in lines:
            if line.item in builders:
                builders[line.item].add_draw(job, line)
        if encoded.orders[job.index] == plant.stock_orders.get(product):
            builders[product].add_maker(job)
    shop.items = [builder.item for builder in builders.values()]
    changes = sum(len(item.draws) + 3 * len(item.supplies) for item in shop.items)
    shop.changes = [Change() for _ in range(changes)]
    shop.pushes = [Push() for _ in range(PUSHES_FOR_A_JOB * len(shop.jobs) + SPARE_PUSHES)]
    _keep_units_being_drawn(encoded)


class _ItemBuilder:
    """Makes the record of one item, with the stock that the plan finds."""

    def __init__(self, encoded: EncodedProblem, name: str) -> None:
        problem, plant = encoded.problem, encoded.problem.plant
        self.encoded, self.good = encoded, plant.yield_of(name) / encoded.kilogram
        rules, opening = plant.stock.get(name, ir.Stock()), problem.opening_stock[name]
        lines = [line for recipe in plant.recipes.values() for line in recipe if line.item == name]
        is_made = name in plant.stock_orders
        received = receipts_left(problem, name) if is_made else Fraction(0)
        amounts = [self.good if is_made else 0, received, rules.room.amount if rules.room else 0]
        amounts += [part for x in lines for part in (x.fixed, x.per_amount / encoded.kilogram)]
        amounts += [supply.left for supply in opening.supplies]
        amounts += [draw.amount for draw in opening.draws]
        self.scale = whole_scale(amounts)
        self.item = item = Item(
            room=self._whole(rules.room.amount) if rules.room else NEVER,
            keeps=rules.keeps.seconds if rules.keeps else NEVER,
            is_held=any(supply.unit for supply in opening.supplies),
            has_deliveries=False,
            opening=0,
            surplus_weight=float(encoded.kilogram / self.scale) * is_made,
            received=self._whole(received),
            lot=NOTHING,
            supplies=[],
            size=len(opening.supplies),
        )
        item.supplies = [self._older(supply) for supply in opening.supplies]
        for draw in opening.draws:
            self._promise(draw)
        item.opening, item.drawn_count = sum(s.left for s in item.supplies), len(item.drawn)
        item.has_deliveries = any(s.left and s.ready > problem.now for s in item.supplies)

    def add_draw(self, job: Job, line: ir.Ingredient) -> None:
        item, encoded = self.item, self.encoded
        stage = encoded.problem.plant.stage_index[line.stage] if line.stage else NOTHING
        per_mass = self._whole(line.per_amount / encoded.kilogram)
        draw = Draw(item, job.index, stage, self._whole(line.fixed), per_mass)
        draw.place = len(item.draws)
        item.draws.append(draw)
        item.drawn.append(draw)
        job.draws.append(draw)

    def add_maker(self, job: Job) -> None:
        item, shop = self.item, self.encoded.shop
        supply = Supply(item, job.index, self._whole(self.good), 0, place=len(item.makes))
        job.makes.append(supply)
        item.makes.append(supply)
        item.supplies.append(supply)
        nodes = (node for graph in (job.graph, *job.graphs) for node in graph.nodes)
        item.is_held = item.is_held or any(n.may_finish and n.unit.holds_stock for n in nodes)
        if item.lot == NOTHING:
            item.lot = shop.orders.index(job.order)

    def _whole(self, amount: Fraction) -> int:
        return int(amount * self.scale)

    def _older(self, source: stock.Supply) -> Supply:
        encoded, shop, amount = self.encoded, self.encoded.shop, self._whole(source.left)
        supply = Supply(self.item, NOTHING, 0, amount, amount, is_in=True, enters=source.enters)
        supply.ready = encoded.problem.plant.calendar.working(source.enters)
        supply.fresh_until, supply.holder = min(source.fresh_until, NEVER), len(shop.steps)
        is_made = isinstance(source.source, Batch)
        last = source.source.steps[-1].unit if isinstance(source.source, Batch) else ""
        supply.rank = encoded.units.get(last, 0) if is_made else NOTHING
        if source.unit in encoded.units:
            unit = shop.units[encoded.units[source.unit]]
            if unit.last is shop.blank:
                unit.last = Step(NOTHING, NOTHING, NOTHING)
                shop.holders.append(unit.last)
            if unit.last.product == NOTHING:
                unit.last.stores.append(supply)
                supply.holder = shop.holders.index(unit.last, len(shop.steps))
                supply.is_held, supply.unit = True, unit.index
        return supply

    def _promise(self, source: stock.Draw) -> None:
        """An earlier round's draw keeps the oldest supplies that it can use."""
        missing = self._whole(source.amount)
        self.item.drawn.append(Draw(self.item, NOTHING, NOTHING, 0, 0, missing, clock=source.clock))
        for supply in self.item.supplies:
            if missing and supply.enters <= source.clock <= supply.fresh_until:
                taken = min(supply.left, missing)
                supply.left, missing = supply.left - taken, missing - taken


def _keep_units_being_drawn(encoded: EncodedProblem) -> None:
    """A unit is not free while a step that has begun draws from it."""
    problem = encoded.problem
    if ir.Feature.HOLDS_UNTIL_DRAWN not in problem.plant.features:
        return
    given = problem.earlier + problem.done + problem.under_way
    for ledger in stock.ledgers(problem.plant, given, problem.now).values():
        for draw in ledger.draws:
            for supply, _ in draw.takes:
                if supply.unit in encoded.units:
                    unit = encoded.shop.units[encoded.units[supply.unit]]
                    unit.opens = max(unit.opens, draw.step.end)
