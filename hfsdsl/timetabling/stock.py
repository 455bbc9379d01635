"""Precedences for materials. Once it is known which batch feeds which, stock is only links."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from hfsdsl.plant.concepts.stock import Draw, Ledger, Supply, leaving, ledgers
from hfsdsl.plant.ir import Plant, Stock
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.timetabling.precedence import Activity, Event, Moment, Reason, add_precedence


def link_stock(
    problem: Problem, draft: Plan, routes: Sequence[Sequence[Activity]]
) -> dict[str, list[Activity]]:
    """Keeps each draw behind the supplies that feed it in the draft.

    Returns, for each unit with older stock in it, the steps that draw from that stock.
    """
    held: dict[str, list[Activity]] = defaultdict(list)
    if problem.plant.recipes:
        activities = {id(activity.step): activity for route in routes for activity in route}
        whole = problem.earlier + problem.whole(draft)
        for ledger in ledgers(problem.plant, whole, problem.now).values():
            if ledger.is_limited:
                _StockLinks(problem.plant, ledger, activities).link(held)
    return held


class _StockLinks:
    """Links the steps that draw one item to those that supply it."""

    def __init__(self, plant: Plant, ledger: Ledger, activities: Mapping[int, Activity]) -> None:
        self.plant, self.ledger, self.activities = plant, ledger, activities
        self.stock = plant.stock.get(ledger.item, Stock())

    def link(self, held: dict[str, list[Activity]]) -> None:
        item, keeps = self.ledger.item, self.stock.keeps
        drawing: dict[Supply, list[Activity]] = defaultdict(list)
        for draw in self.ledger.draws:
            for supply, _ in draw.takes:
                enters, draws = self._enters(supply), self._draws(draw)
                add_precedence(enters, draws, Reason.STOCK, item, 0)
                if keeps:
                    add_precedence(draws, enters, Reason.SHELF_LIFE, item, -keeps.seconds)
                drawing[supply] += [draws.activity] if draws.activity else []
        for supply in (supply for supply in self.ledger.supplies if supply.unit):
            if maker := self._enters(supply).activity:
                maker.releases += [activity.ends for activity in drawing[supply]]
            else:
                held[supply.unit or ""] += drawing[supply]
            self._throw_away_first(supply, drawing[supply])
        if self.stock.room or any(supply.unit for supply in self.ledger.supplies):
            self._keep_oldest_first()
        if self.stock.room:
            self._make_room()

    def _enters(self, supply: Supply) -> Event | Moment:
        source = supply.source
        maker = self.activities.get(id(source.steps[-1])) if isinstance(source, Batch) else None
        return maker.ends if maker else self._moment(supply.enters)

    def _draws(self, draw: Draw) -> Event | Moment:
        activity = self.activities.get(id(draw.step))
        return activity.begins if activity else self._moment(draw.clock)

    def _moment(self, clock: int) -> Moment:
        return Moment(self.plant.calendar.working(clock), clock)

    def _keep_oldest_first(self) -> None:
        """The oldest is drawn first, so another order would change which batch feeds which."""
        entries = map(self._enters, self.ledger.supplies)
        for events in (entries, map(self._draws, self.ledger.draws)):
            for earlier, later in pairwise(events):
                add_precedence(earlier, later, Reason.STOCK, self.ledger.item, 0)

    def _throw_away_first(self, supply: Supply, drawing: Sequence[Activity]) -> None:
        """A draw that passes over what is left in a unit must find that unit released."""
        later = (
            d for d in self.ledger.draws if d.clock >= supply.enters and not supply.is_there_for(d)
        )
        if supply.left and (draw := next(later, None)):
            for activity in drawing:
                add_precedence(activity.ends, self._draws(draw), Reason.STOCK, self.ledger.item)

    def _make_room(self) -> None:
        """Each entry waits for just those draws, and losses, that it needs to fit."""
        assert self.stock.room
        item, supplies = self.ledger.item, self.ledger.supplies
        exits = [(draw.clock, draw.amount, [self._draws(draw)], 0) for draw in self.ledger.draws]
        for supply in (supply for supply in supplies if supply.left):
            enters, gone = self._enters(supply), leaving(self.plant, supply)
            if gone == supply.fresh_until:
                exits.append((gone, supply.left, [enters], gone - supply.enters))
            else:
                releases = enters.activity.releases if enters.activity else [self._moment(gone)]
                exits.append((gone, supply.left, [*releases], 0))
        exits.sort(key=lambda exit: -exit[0])
        excess = -self.stock.room.amount
        for supply in supplies:
            excess += supply.amount
            while excess > 0 and exits and exits[-1][0] <= supply.enters:
                _, amount, events, lag = exits.pop()
                excess -= amount
                for event in events:
                    add_precedence(event, self._enters(supply), Reason.ROOM, item, lag)
