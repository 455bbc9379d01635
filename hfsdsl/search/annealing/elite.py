"""One worker's best choices, and its trade with the others."""

from time import monotonic, thread_time

from hfsdsl.budget import Budget, Share
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.annealing.annealer import Annealer, Found, Style, Values
from hfsdsl.search.encoding.initial_solutions import Start, start_at
from hfsdsl.search.exchange import Exchange
from hfsdsl.search.kernels.annealing.acceptance import is_better
from hfsdsl.search.kernels.records.shop import BY_STEP, WHOLE
from hfsdsl.search.native.memory import Record, copy_to_memory

MOST_STEPS_ONE_BY_ONE = 1500
OFFER_INTERVAL = 0.25  # seconds, at the least
PATIENCE = 6  # slow offers are so many times their own length apart
OFFER_AGAINST_ENCODING = 2.5  # how long the first one is taken to last
PROMPT_SECONDS = 0.05  # an offer that takes longer is not made once the search is told to stop


class Elite:
    """The best solution that one worker knows. It offers its own and takes up better ones."""

    def __init__(
        self, problem: Problem, exchange: Exchange, seed: str, budget: Budget, *, compiled: bool
    ) -> None:
        self.problem, self.exchange, self.seed, self.budget = problem, exchange, seed, budget
        self.best: Found | None = None  # it has faults only while nothing without any is known
        self.unnamed: Found | None = None  # better still, but its crews could not be balanced
        self._compiled = compiled
        self._annealers: dict[bool, Annealer] = {}
        self._waiting: Found | None = None
        self._seen: Plan | None = None
        self._offered_at = self._looked_at = monotonic()
        self._offer_seconds = 0.0

    def annealer(self, round_robin: bool = False) -> Annealer:
        if round_robin not in self._annealers:
            began = thread_time()
            new = Annealer(
                self.problem, self.seed, round_robin=round_robin, compiled=self._compiled
            )
            new.scales = next((other.scales for other in self._annealers.values()), new.scales)
            self._annealers[round_robin] = new
            self._expect(self._offer_seconds or _likely_offer(new, thread_time() - began))
        return self._annealers[round_robin]

    def ready_to_run(self, record: Record) -> Record:
        return copy_to_memory(record) if self.annealer().is_compiled else record

    @property
    def is_offer_due(self) -> bool:
        interval = max(self._offer_seconds / Share.OFFERING_PLANS, OFFER_INTERVAL)
        return monotonic() - max(self._offered_at, self._looked_at) > interval

    def is_improved_by(self, values: Values) -> bool:
        return self.best is None or is_better(list(values), list(self.best.values))

    def keep(self, found: Found) -> None:
        """Offers choices that are the best so far. That may move their annealer to them.

        Where an offer takes long, they wait for a later one, or for `hand_in`.
        """
        self._looked_at = monotonic()
        if not self.is_improved_by(found.values):
            return
        since = monotonic() - self._offered_at
        may_wait = self._offer_seconds > OFFER_INTERVAL and self.exchange.best() is not None
        if found.values[0] > 0:
            self.best = found
        elif may_wait and since < PATIENCE * self._offer_seconds:
            self.best = self._waiting = found
        else:
            self._offer(found)

    def hand_in(self) -> None:
        """Offers the best choices, if they are still waiting."""
        if self._waiting and self._waiting is self.best:
            self._offer(self._waiting)

    def _offer(self, found: Found) -> None:
        began = monotonic()
        if self.budget.stop.is_set() and self._offer_seconds > PROMPT_SECONDS:
            return
        plan = self.annealer(found.style.round_robin).plan(found)
        if plan is None:
            self.unnamed = found
        else:
            self.best, self._waiting = found, None
            if self.exchange.offer(plan):
                self._seen = self.exchange.best()
        self._offered_at = monotonic()
        self._expect(self._offered_at - began)

    def _expect(self, seconds: float) -> None:
        """Keeps time back for a last offer that takes about so long."""
        self._offer_seconds, self.budget.reserve.seconds = seconds, 1.5 * seconds

    def keep_start(self, start: Start, style: Style) -> None:
        self.keep(self.annealer().measured(start, style))

    def take_news(self) -> None:
        """Adopts a plan that someone else has found, if it is better."""
        plan = self.exchange.best()
        if plan is not None and plan is not self._seen:
            self._seen = plan
            for found in self.readings_of(plan):
                if found.values[0] == 0 and self.is_improved_by(found.values):
                    self.best = found

    def shared(self, reading: int) -> Found | None:
        """The best plan of all workers, as near as a reading comes to it."""
        plan = self.exchange.best()
        return None if plan is None else self._read(plan, reading)

    def readings_of(self, plan: Plan) -> list[Found]:
        readings = (WHOLE, BY_STEP) if self.reads_steps else (WHOLE,)
        return [self._read(plan, reading) for reading in readings]

    @property
    def reads_steps(self) -> bool:
        shop = self.annealer().encoded.shop
        return len(shop.jobs) < len(shop.steps) <= MOST_STEPS_ONE_BY_ONE

    def _read(self, plan: Plan, reading: int) -> Found:
        annealer = self.annealer()
        start = start_at(annealer.encoded, annealer.first, plan, reading)
        return annealer.measured(start, Style(reading=reading))


def _likely_offer(annealer: Annealer, encoding_seconds: float) -> float:
    """Encoding grows with the steps and with the routes to choose from, an offer with the steps."""
    shop = annealer.encoded.shop
    nodes = sum(len(graph.nodes) for graph in {job.graph for job in shop.jobs})
    return OFFER_AGAINST_ENCODING * encoding_seconds * len(shop.steps) / (len(shop.steps) + nodes)
