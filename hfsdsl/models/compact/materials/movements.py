"""All that may enter the stock of one item or be drawn from it, in Model II's variables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.models.compact.arithmetic import only_if
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.rules.links import next_end
from hfsdsl.models.compact.rules.units import first_use
from hfsdsl.models.compact.time.clock import known_clock, last_end_clock, start_clock
from hfsdsl.models.compact.variables import ClockTime, Holding, Job, Visit
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.models.quantity import Quantity
from hfsdsl.plant.concepts import stock
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.ir import Receipt, Stock


@dataclass(frozen=True, eq=False)
class Supply:
    """A receipt, a batch that has been planned, or a job for stock."""

    name: str
    present: Linear
    amount: Linear  # zero where it is not present
    ready: Linear  # the working time from which it may be drawn
    clock: ClockTime
    rank: Linear  # of those that enter together, the lowest counts as the oldest
    holding: Holding | None
    job: Job | None = None


@dataclass(frozen=True, eq=False)
class Draw:
    """What one step takes when it starts."""

    name: str
    present: Linear
    amount: Linear  # zero where it is not present
    start: Linear
    end: Linear
    clock: ClockTime


def job_draws(context: ModelContext, item: str) -> Iterator[tuple[Job, Visit | None, Quantity]]:
    """Each job that may yet draw an item, its step unless that is its first, and the amount."""
    plant = context.plant
    for group, jobs in context.jobs_of.items():
        recipe = plant.recipes.get(group.product, ())
        for line in lines_ahead(plant, group.begun) if group.begun else recipe:
            for job in jobs if line.item == item and (line.fixed or line.per_amount) else ():
                by_amount = Quantity.single(line.per_amount * context.grid.grain, job.mass)
                amount = Quantity.added([Quantity.single(line.fixed, job.present), by_amount])
                yield job, next((v for v in job.visits if v.stage.name == line.stage), None), amount


class Movements:
    """The supplies and the draws of a limited item. Amounts are whole numbers of `grain`."""

    def __init__(self, context: ModelContext, item: str) -> None:
        self.context, self.item = context, item
        plant, opening = context.plant, context.problem.opening_stock[item]
        self.rules = plant.stock.get(item, Stock())
        makers = [j for j in context.jobs if j.group.is_for_stock and j.group.product == item]
        self.is_held = any(j in context.holdings for j in makers) or any(
            supply.unit for supply in opening.supplies
        )
        # Without these rules, it matters only that a supply is in before it is drawn.
        self._needs_clock = bool(self.is_held or self.rules.keeps or self.rules.room)
        good_grain = context.grid.grain * plant.yield_of(item)
        goods = [Quantity.single(good_grain, job.mass) for job in makers]
        drawing = list(job_draws(context, item))
        amounts = [*goods, *(amount for _, _, amount in drawing)]
        self.grain = common_step(
            [
                *(supply.left for supply in opening.supplies),
                *(draw.amount for draw in opening.draws),
                *(amount.offset for amount in amounts),
                *(amount.scale for amount in amounts if amount.steps.terms),
            ]
        )
        self.supplies: Sequence[Supply] = [
            *(self._given_supply(n, supply) for n, supply in enumerate(opening.supplies, 1)),
            *(self._made(job, good) for job, good in zip(makers, goods, strict=True)),
        ]
        self.draws: Sequence[Draw] = [
            *map(self._given_draw, opening.draws),
            *(self._drawn(*each) for each in drawing),
        ]
        self.drawn = total(draw.amount for draw in self.draws)

    def _grains(self, amount: Quantity) -> Linear:
        return int(amount.scale / self.grain) * amount.steps + self._whole(amount.offset)

    def _whole(self, amount: Fraction) -> Linear:
        return Linear(constant=int(amount / self.grain))

    def _ticks(self, seconds: int) -> Linear:
        return Linear(constant=self.context.grid.up(seconds))

    def _clock(self, clock: int, working: Linear) -> ClockTime:
        return known_clock(self.context, clock) if self._needs_clock else ClockTime(working, ZERO)

    def _rank(self, unit: str) -> int:
        units = list(self.context.plant.units)
        return units.index(unit) if unit in units else 0

    def _given_supply(self, number: int, supply: stock.Supply) -> Supply:
        context, source, holding = self.context, supply.source, None
        name = f"{self.item} supply {number}"
        ready = self._ticks(context.plant.calendar.working(supply.enters))
        if supply.unit:
            until, is_used = first_use(context, supply.unit)
            holding = Holding(is_used, until, until)
            if not isinstance(source, Receipt):
                free = context.grid.up(context.problem.unit_state(supply.unit).free)
                emptied = context.emptied[source.name] = context.time(f"{name} emptied", free)
                context.model.add(emptied <= until, because("hold", name))
                holding = Holding(ONE, emptied, until)
        place = -1 if isinstance(source, Receipt) else self._rank(source.steps[-1].unit)
        clock, rank = self._clock(supply.enters, ready), Linear(constant=place)
        return Supply(name, ONE, self._whole(supply.left), ready, clock, rank, holding)

    def _made(self, job: Job, good: Quantity) -> Supply:
        context, ready = self.context, job.visits[-1].end
        clock = last_end_clock(context, job) if self._needs_clock else ClockTime(ready, ZERO)
        rank = ZERO
        for visit in job.visits if self.is_held else ():
            own = total(self._rank(unit) * on for unit, on in visit.on.items())
            rank += only_if(context.model, f"{visit.name} rank", own, visit.is_last)
        holding = context.holdings.get(job)
        return Supply(job.name, job.present, self._grains(good), ready, clock, rank, holding, job)

    def _given_draw(self, draw: stock.Draw) -> Draw:
        name, step = f"{draw.batch.name} draws {self.item}", draw.step
        start, end = self._ticks(step.start), self._ticks(step.end)
        return Draw(name, ONE, self._whole(draw.amount), start, end, self._clock(draw.clock, start))

    def _drawn(self, job: Job, visit: Visit | None, amount: Quantity) -> Draw:
        context, step = self.context, visit or job.visits[0]
        end = step.end
        if self.is_held and not job.group.must_visit(step.stage):
            end = job.visits[-1].end
            for each in reversed(job.visits):
                end = next_end(context, job, each, end)
        clock = start_clock(context, step) if self._needs_clock else ClockTime(step.start, ZERO)
        name = f"{step.name} draws {self.item}"
        return Draw(name, job.present, self._grains(amount), step.start, end, clock)
