"""One worker's best choices, and its trade with the others."""

from dataclasses import replace
from time import monotonic

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.annealer import Annealer, Found, Style, Values
from hfsdsl.search.exchange import Exchange
from hfsdsl.search.kernels.annealing import is_better
from hfsdsl.search.kernels.shop import BY_STEP, WHOLE
from hfsdsl.search.starts import start_at

MOST_STEPS_ONE_BY_ONE = 1500


class Keeper:
    def __init__(self, problem: Problem, exchange: Exchange, seed: str, compiled: bool) -> None:
        self.problem, self._exchange = problem, exchange
        self._seed, self._compiled = seed, compiled
        self._annealers: dict[bool, Annealer] = {}
        self._seen: Plan | None = None
        self.best: Found | None = None  # it has faults only while nothing without any is known
        self.unnamed: Found | None = None  # better still, but its crews could not be balanced
        self.offer_seconds = 0.0

    def annealer(self, by_turns: bool = False) -> Annealer:
        if by_turns not in self._annealers:
            new = Annealer(self.problem, self._seed, by_turns=by_turns, compiled=self._compiled)
            new.scales = next((other.scales for other in self._annealers.values()), new.scales)
            self._annealers[by_turns] = new
        return self._annealers[by_turns]

    def is_improved_by(self, values: Values) -> bool:
        return self.best is None or is_better(list(values), list(self.best.values))

    def keep(self, found: Found) -> None:
        """Offers choices that are the best so far. That moves their annealer to them."""
        if not self.is_improved_by(found.values):
            return
        if found.values[0] > 0:
            self.best = found
            return
        began = monotonic()
        plan = self.annealer(found.style.by_turns).plan(found)
        if plan is None:
            self.unnamed = found
        else:
            self.best = found
            if self._exchange.offer(plan):
                self._seen = self._exchange.best()
        self.offer_seconds = monotonic() - began

    def take_news(self) -> None:
        """Adopts a plan that someone else has found, if it is better."""
        plan = self._exchange.best()
        if plan is not None and plan is not self._seen:
            self._seen = plan
            for found in self.readings_of(plan):
                if found.values[0] == 0 and self.is_improved_by(found.values):
                    self.best = found

    def shared(self, reading: int) -> Found | None:
        """The best plan of all workers, as near as a reading comes to it."""
        plan = self._exchange.best()
        return None if plan is None else self.read(plan, reading)

    def readings_of(self, plan: Plan) -> list[Found]:
        readings = (WHOLE, BY_STEP) if self.reads_steps else (WHOLE,)
        return [self.read(plan, reading) for reading in readings]

    @property
    def reads_steps(self) -> bool:
        shop = self.annealer().layout.shop
        return len(shop.jobs) < len(shop.steps) <= MOST_STEPS_ONE_BY_ONE

    def read(self, plan: Plan, reading: int) -> Found:
        annealer = self.annealer()
        start = start_at(annealer.layout, annealer.first, plan, reading)
        annealer.go_to(start, replace(Style(), reading=reading))
        return annealer.best()
