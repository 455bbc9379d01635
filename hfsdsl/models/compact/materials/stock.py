"""Model II's rules for the level of each item: never short, never over its room, oldest first.

The supplies lie end to end in order of entry, each with the part of it that is drawn. The draws
cover the same stretch in order of start, so every rule compares a sum of draws with a place on it.
"""

from collections.abc import Callable
from math import floor

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.compact.arithmetic import all_of, any_of, only_if
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.materials.holding import keep_for_draws
from hfsdsl.models.compact.materials.movements import Draw, Movements, Supply
from hfsdsl.models.compact.materials.queues import Queue
from hfsdsl.models.compact.time.clock import only_after, working
from hfsdsl.plant.ir import Room


def stock_levels(context: ModelContext) -> None:
    """Adds the rules for each item that can run short."""
    for item in context.problem.opening_stock if context.plant.recipes else ():
        _Store(Movements(context, item)).add_rules()


class _Store:
    """The rules for one item."""

    def __init__(self, movements: Movements) -> None:
        self.movements, self.context = movements, movements.context
        self.model, self.supplies = movements.context.model, movements.supplies
        self.origin, rules = because("stock", movements.item), movements.rules
        self.keeps = self.context.grid.down(rules.keeps.seconds) if rules.keeps else None
        self.used = [self._used(supply) for supply in self.supplies]
        keys = [[s.clock, working(s.rank)][: 1 + movements.is_held] for s in self.supplies]
        self.queue = Queue(self.context, [supply.name for supply in self.supplies], keys)
        self.begins = self.queue.offsets("drawn", self.used)

    def _used(self, supply: Supply) -> Linear:
        """Where nothing is lost, what is left over lies past the last draw."""
        if self.keeps is None and not self.movements.is_held:
            return supply.amount
        most = self.model.bounds(supply.amount)[1]
        used = self.model.integer(f"{supply.name} drawn", 0, most, integral=False)
        self.model.add(used <= supply.amount, self.origin)
        return used

    def add_rules(self) -> None:
        movements, model, room = self.movements, self.model, self.movements.rules.room
        can_lose = self.keeps is not None or movements.is_held
        model.add(total(self.used) >= movements.drawn, self.origin)
        if can_lose:
            model.add(total(self.used) <= movements.drawn, self.origin)
        for supply, begins, used in zip(self.supplies, self.begins, self.used, strict=True):
            self.context.pulse()
            self._in_time(supply, begins)
            if self.keeps is not None:
                self._fresh(supply, begins + used, self.keeps)
            # Under `keeps` alone, no order of drawing is better than the oldest first.
            if movements.is_held or (can_lose and room):
                self._drawn_first(supply, begins + used, used)
        for (i, j), leads in self.queue.leads.items() if self._has_short_clock else ():
            model.add(self.supplies[i].ready <= self.supplies[j].ready, self.origin, when=[leads])
        if movements.is_held:
            keep_for_draws(movements, self.begins, self.used)
        if room:
            self._room(
                room,
                self.queue.offsets("entered", [s.amount for s in self.supplies])
                if can_lose
                else self.begins,
            )

    @property
    def _has_short_clock(self) -> bool:
        return any(supply.clock.is_late.terms for supply in self.supplies)

    def _sum(self, label: str, counts: Callable[[Draw, str], Linear]) -> Linear:
        """Of the draws for which a condition holds. That is given the draw, and a name."""
        named = ((draw, f"{draw.name} {label}") for draw in self.movements.draws)
        return total(only_if(self.model, name, d.amount, counts(d, name)) for d, name in named)

    def _in_time(self, supply: Supply, begins: Linear) -> None:
        """Older supplies cover all that is drawn before this one is in."""

        def is_early(draw: Draw, name: str) -> Linear:
            return 1 - only_after(self.context, name, working(draw.start), working(supply.ready))

        early = self._sum(f"and {supply.name} is in", is_early)
        self.model.add(early <= begins, self.origin, when=[supply.present])

    def _fresh(self, supply: Supply, ends: Linear, keeps: int) -> None:
        """Younger supplies cover all that is drawn once this one is too old."""
        rule = self.movements.rules.keeps
        origin = because("keeps", supply.name, rule.span if rule else None)

        def is_late(draw: Draw, name: str) -> Linear:
            is_fresh = only_after(self.context, name, supply.clock, draw.clock, -keeps)
            if self.context.plant.calendar.has_pauses:  # implied, and far tighter
                self.model.add(draw.start <= supply.ready + keeps, origin, when=[is_fresh])
            return 1 - is_fresh

        late = self._sum(f"and {supply.name} is fresh", is_late)
        self.model.add(late <= self.movements.drawn - ends, origin, when=[supply.present])

    def _drawn_first(self, supply: Supply, ends: Linear, used: Linear) -> None:
        """If some of a supply is left, no draw takes a younger one until this one is gone."""
        context, model, holding = self.context, self.model, supply.holding

        def is_there(draw: Draw, name: str) -> Linear:
            gone = []
            if self.keeps is not None:
                old = f"{name} too old"
                gone.append(only_after(context, old, draw.clock, supply.clock, self.keeps + 1))
            if holding:
                until = working(holding.until)
                is_out = only_after(context, f"{name} thrown away", working(draw.start), until)
                model.add(draw.end >= holding.until + 1, self.origin, when=[is_out])
                gone.append(all_of(model, f"{name} released", [is_out, holding.applies]))
            return 1 - any_of(model, f"{name} gone", gone)

        has_left = model.binary(f"{supply.name} has some left")
        model.add(used >= supply.amount, self.origin, when=[1 - has_left])
        there = self._sum(f"and {supply.name}", is_there)
        model.add(there <= ends, self.origin, when=[has_left])

    def _room(self, room: Room, entered: list[Linear]) -> None:
        """The level rises only at an entry. Those before a replan cannot be helped."""
        context, now = self.context, self.context.grid.up(self.context.problem.now)
        most = floor(room.amount / self.movements.grain)
        for supply, before in zip(self.supplies, entered, strict=True):
            context.pulse()
            fits = self.model.bounds(before + supply.amount)[1] <= most
            if not fits and (supply.job or supply.ready.constant >= now):
                level = before + supply.amount - self._gone_by(supply)
                origin = because("room", supply.name, room.span)
                self.model.add(level <= most, origin, when=[supply.present])

    def _gone_by(self, entry: Supply) -> Linear:
        """What has been drawn or lost when a supply enters."""
        context, model = self.context, self.model

        def is_drawn(draw: Draw, name: str) -> Linear:
            is_out = only_after(context, name, entry.clock, draw.clock)
            if context.plant.calendar.has_pauses:
                model.add(draw.start <= entry.ready, self.origin, when=[is_out])
            return is_out

        gone = self._sum(f"before {entry.name} enters", is_drawn)
        for supply, used in zip(self.supplies, self.used, strict=True):
            name, lost = f"{supply.name} lost before {entry.name} enters", []
            if self.keeps is not None:
                lost.append(only_after(context, name, entry.clock, supply.clock, self.keeps))
            if holding := supply.holding:
                is_out = only_after(context, name, working(entry.ready), working(holding.emptied))
                lost.append(all_of(model, name, [is_out, holding.applies]))
            gone += only_if(model, name, supply.amount - used, any_of(model, name, lost))
        return gone
