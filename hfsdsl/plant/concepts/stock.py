"""What a plan does to the stock: which supply feeds which draw, and the level over time.

All times here are on the clock, since a night lies between an end at 16:00 and a start at 08:00.
Draws take the oldest supply first. Of draws at one moment, the one whose step ends first goes
first; of supplies at one moment, receipts go first, and then batches by their unit's place.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import accumulate

from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.concepts.routes import next_units
from hfsdsl.plant.ir import Ingredient, Plant, Receipt, Stock
from hfsdsl.plant.schedule import Batch, Plan, Step


@dataclass(eq=False)
class Supply:
    """An amount that enters the stock: a receipt, or a batch that was made for it."""

    source: Receipt | Batch
    amount: Fraction
    enters: int
    fresh_until: int = NEVER  # the last moment at which it may be drawn
    # The working time at which its unit is given up, and what is left is thrown away.
    held_until: int | None = None
    left: Fraction = Fraction(0)  # that nothing draws

    @property
    def unit(self) -> str | None:
        """The one that it keeps until it is drawn."""
        if self.held_until is None:
            return None
        return self.source.steps[-1].unit if isinstance(self.source, Batch) else self.source.unit

    def is_there_for(self, draw: "Draw") -> bool:
        held, step = self.held_until, draw.step
        is_held = held is None or step.start < held or step.end <= held
        return is_held and self.enters <= draw.clock <= self.fresh_until


@dataclass(eq=False)
class Draw:
    """An amount that a step takes when it starts."""

    batch: Batch
    step: Step
    amount: Fraction
    clock: int
    takes: list[tuple[Supply, Fraction]] = field(default_factory=list)

    @property
    def missing(self) -> Fraction:
        return self.amount - sum(amount for _, amount in self.takes)


@dataclass(frozen=True)
class Ledger:
    """One item's supplies and draws, each in the order in which they count."""

    item: str
    is_limited: bool  # else it has no supplies, and nothing is really missing
    supplies: Sequence[Supply]
    draws: Sequence[Draw]

    def levels(self, plant: Plant) -> list[tuple[int, Fraction]]:
        """Each moment at which the level changes, and the level after all its changes."""
        changes: dict[int, Fraction] = defaultdict(Fraction)
        for draw in self.draws:
            changes[draw.clock] -= draw.amount
        for supply in self.supplies:
            changes[supply.enters] += supply.amount
            if supply.left and (leaves := leaving(plant, supply)) < NEVER:
                changes[leaves] -= supply.left
        moments = sorted(changes)
        return list(zip(moments, accumulate(changes[at] for at in moments), strict=True))


def leaving(plant: Plant, supply: Supply) -> int:
    """When the rest of a supply leaves the stock: it is too old, or its unit is given up."""
    held = NEVER if supply.held_until is None else supply.held_until
    dumped = max(plant.calendar.end_clock(held), supply.enters) if held < NEVER else NEVER
    return min(supply.fresh_until, dumped)


def ledgers(plant: Plant, plan: Plan, now: int = -NEVER) -> Mapping[str, Ledger]:
    """The supplies and draws of a plan, and which feeds which.

    For each item that a recipe names. The plan need not be valid.

    The past is known only roughly, so a draw before `now` may take any supply that is in by then.
    """
    items = dict.fromkeys(line.item for recipe in plant.recipes.values() for line in recipe)
    draws: dict[str, list[Draw]] = {item: [] for item in items}
    for batch in plan if items else ():
        for item, draw in draws_of(plant, batch):
            draws[item].append(draw)
    return {item: _ledger(plant, plan, item, draws[item], now) for item in items}


def draws_of(plant: Plant, batch: Batch) -> Iterator[tuple[str, Draw]]:
    """The items that a batch has drawn in the steps that it has."""
    for line in plant.recipes.get(batch.product, ()):
        step = next((step for step in batch.steps if line.stage in (None, step.stage)), None)
        if step and (amount := line.amount(batch.amount)):
            yield line.item, Draw(batch, step, amount, step.start_clock(plant.calendar))


def lines_ahead(plant: Plant, batch: Batch) -> Iterator[Ingredient]:
    """What a batch under way has yet to draw."""
    made = {None, *(step.stage for step in batch.steps)}
    return (line for line in plant.recipes.get(batch.product, ()) if line.stage not in made)


def is_stocked(plant: Plant, batch: Batch) -> bool:
    """Whether a batch enters the stock after its latest step, and so is not one under way."""
    if not batch.steps or batch.is_scrapped or not plant.is_for_stock(batch.order):
        return False
    unit = batch.steps[-1].unit
    return unit not in plant.units or None in next_units(plant, batch.product, unit)


def is_held_until_drawn(plant: Plant, batch: Batch) -> bool:
    """Whether a batch for stock keeps its last unit until it is drawn."""
    unit = batch.steps[-1].unit
    is_held = unit in plant.units and plant.stage_of(unit).hold_until_drawn is not None
    return is_held and is_stocked(plant, batch)


@dataclass(frozen=True)
class OpeningStock:
    """A limited item as a planning run finds it: what it may count on, and what it must leave."""

    # In order of entry, each with its `left`. One with a `unit` is there until that unit's first
    # new setup or step, by when all steps that drew from it must have ended.
    supplies: Sequence[Supply]
    draws: Sequence[Draw]  # by earlier rounds, from `now` on


def opening_stock(plant: Plant, given: Plan, now: int) -> Mapping[str, OpeningStock]:
    """After all that the given batches draw before `now`."""
    past = tuple(_until_needed(plant, batch, now) for batch in given)
    opening = {}
    for item, whole in ledgers(plant, past, now).items():
        before = [replace(draw, takes=[]) for draw in whole.draws if draw.step.has_begun(now)]
        supplies = _ledger(plant, past, item, before, now).supplies
        there = [s for s in supplies if s.left and (s.held_until is None or s.held_until > now)]
        if whole.is_limited:
            opening[item] = OpeningStock(
                there, [d for d in whole.draws if not d.step.has_begun(now)]
            )
    return opening


def with_releases_settled(plant: Plant, given: Plan, new: Plan, now: int) -> Plan:
    """The given batches. Those still held at `now` are released as the new ones draw from them."""
    if not any(_is_still_held(plant, batch, now) for batch in given):
        return given
    past = tuple(_until_needed(plant, batch, now, new) for batch in given)
    ends: dict[int, int] = {}
    for draw in (
        draw for ledger in ledgers(plant, past + new, now).values() for draw in ledger.draws
    ):
        for supply, _ in draw.takes:
            ends[id(supply.source)] = max(ends.get(id(supply.source), -NEVER), draw.step.end)
    return tuple(
        released(batch, ends.get(id(held), batch.steps[-1].end)) if held is not batch else batch
        for batch, held in zip(given, past, strict=True)
    )


def _is_still_held(plant: Plant, batch: Batch, now: int) -> bool:
    return batch.steps[-1].release > now and is_held_until_drawn(plant, batch)


def _until_needed(plant: Plant, batch: Batch, now: int, new: Plan = ()) -> Batch:
    if not _is_still_held(plant, batch, now):
        return batch
    last = batch.steps[-1]
    down = plant.availability.forbidden(last.unit, now, now)
    closes = [window.start for window in down if window.start >= last.release]
    return released(batch, min([_first_use(new, last.unit, last.end), *closes]))


def released(batch: Batch, time: int) -> Batch:
    """The batch, with its last step released at this time."""
    return replace(batch, steps=(*batch.steps[:-1], replace(batch.steps[-1], release=time)))


def _ledger(plant: Plant, plan: Plan, item: str, draws: list[Draw], now: int) -> Ledger:
    supplies = sorted(_supplies(plant, plan, item), key=lambda supply: supply.enters)
    draws.sort(key=lambda draw: (draw.clock, draw.step.end))
    queue = deque(supplies)
    for draw in draws:
        while queue and (not queue[0].left or queue[0].fresh_until < draw.clock):
            queue.popleft()
        missing, has_begun = draw.amount, draw.step.has_begun(now)
        for supply in queue:
            is_late = supply.enters > draw.clock
            if not missing or (
                is_late and not (has_begun and plant.calendar.working(supply.enters) < now)
            ):
                break
            if (is_late or supply.is_there_for(draw)) and (taken := min(supply.left, missing)):
                draw.takes.append((supply, taken))
                supply.left, missing = supply.left - taken, missing - taken
    return Ledger(item, plant.is_limited(item), supplies, draws)


def _supplies(plant: Plant, plan: Plan, item: str) -> Iterator[Supply]:
    stock, places = plant.stock.get(item, Stock()), {name: n for n, name in enumerate(plant.units)}

    def supply(source: Receipt | Batch, amount: Fraction, enters: int, held: int | None) -> Supply:
        fresh_until = enters + stock.keeps.seconds if stock.keeps else NEVER
        return Supply(source, amount, enters, fresh_until, held, left=amount)

    for receipt in stock.receipts:
        held = _first_use(plan, receipt.unit) if receipt.unit else None
        yield supply(receipt, receipt.amount, receipt.clock, held)
    made = (b for b in plan if b.product == item and is_stocked(plant, b))
    for batch in sorted(made, key=lambda batch: places.get(batch.steps[-1].unit, 0)):
        last = batch.steps[-1]
        held = last.release if is_held_until_drawn(plant, batch) else None
        yield supply(batch, batch.good(plant) or Fraction(0), last.end_clock(plant.calendar), held)


def _first_use(plan: Plan, unit: str, since: int = -NEVER) -> int:
    """Stock that is in a unit at the start stays there until the unit is needed."""
    steps = (step for batch in plan for step in batch.steps if step.unit == unit)
    return min(((s.setup or s).start for s in steps if s.start >= since), default=NEVER)
