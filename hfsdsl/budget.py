"""The time that a piece of work may take, and the share of it that each phase gets."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from threading import Event
from time import monotonic

POLL_SECONDS = 0.02  # how soon work notices that it should stop
LEAST_SLICES = 40  # so that even a short annealing run cools gradually


class Share:
    """Each phase's share of the time that is left. One that ends early passes the rest on."""

    # The whole run.
    MODEL_I = 0.2
    SEED_PASS = 0.35  # a pass whose plan is only the start of the next
    TRIAL_PASS = 0.15  # shows whether planning the days in turn leaves an order late
    SECOND_TRY = 0.5  # days that found no plan in their own share, or one after another
    REFUTE_SUSPECTS = 0.2
    FREEZE = 0.2  # twice: to see if all frozen steps can be kept, and else which
    REFUTE_ALL_DAYS = 0.2
    TRY_MORE_BATCHES = 0.2  # for advice, once the fewest batches have no plan
    FINISHING = 0.2  # of the time limit, at most
    GRACE = 0.05  # of the time limit, and past it, for days that have no plan yet

    # The back end's thread.
    REFUTE = 0.3
    REFUTE_BY_GROUP = 0.3
    REFUTE_BY_ROUTES = 0.4
    ROUTE_BOUND = 0.2
    FIRST_PROOF = 0.25
    FIRST_PRICES = 0.12  # of the time for bounds
    ROUTES_BEHIND = 0.3  # for routes to pass a floor that prices have set
    BOUND_TRIAL = 0.6
    TINY_MODEL = 0.2  # with one thread, a first try before the search
    SEARCH_BEFORE_MODEL = 0.6  # with one thread
    LNS = 0.08  # it comes last: what it gains on an early plan, the search would find anyway

    # The search's thread, on a modest plant.
    STALL = 0.25  # of the whole round: so long without a better plan, and the prover takes over
    PROOF_AFTER_STALL = 0.5

    # Model II.
    LEVEL = 0.7  # a level of the objective that has open ones after it
    SHORT_CALENDAR = 0.4

    # Annealing.
    FIRST_DESCENT = 0.12  # on a large plant, before its first plan is handed in
    CALIBRATION = 0.015
    STYLE_TRIALS = 0.14
    ANNEALING_RUN = 0.85
    TIE_BREAK_RUN = 0.1
    OFFERING_PLANS = 0.04  # of a run, at most

    # The fast paths for flow shops.
    BATCH_ORDER = 0.7  # the order of whole batches, where stages may then part from it
    PERMUTATION = 0.95  # lines whose stages then keep to the order of whole batches
    BEAM_SEARCH = 0.6
    PASSING, PASSING_PER_STAGE = 0.65, 0.035  # the longer a line, the more jobs gain by passing
    CLASSIC_SHOP = 0.85
    ENTRY_ORDER = 0.4  # in a classic shop
    LATER_LEVELS = 0.3  # which the fast paths do not look at


class Overtime(Exception):
    """Abandons work that can no longer be used."""


@dataclass
class Reserve:
    """Time kept back for handing in a last plan. A budget shares it with all its parts."""

    seconds: float = 0.0


@dataclass(frozen=True)
class Budget:
    """A stretch of wall time that can also be cut short."""

    deadline: float  # on the monotonic clock
    stop: Event = field(default_factory=Event)
    reserve: Reserve = field(default_factory=Reserve)

    @property
    def seconds(self) -> float:
        return max(self.deadline - self.reserve.seconds - monotonic(), 0.0)

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or self.seconds == 0

    def within(self, seconds: float) -> "Budget":
        """This budget, cut to so many seconds from now."""
        end = monotonic() + self.reserve.seconds + seconds
        return replace(self, deadline=min(self.deadline, end))

    def share(self, part: float) -> "Budget":
        """That part of what is left."""
        return self.within(part * self.seconds)

    def pulse(self) -> None:
        """Raises Overtime once the budget is over."""
        if self.is_over:
            raise Overtime

    def slices(self, effort: float) -> Iterator[tuple[float, int]]:
        """Cuts work into slices short enough to stop between.

        Yields the share done so far, by effort or by time, and the effort to make next. Effort is
        in whatever the caller counts. Slices start small, since its speed is unknown.
        """
        started, spent, portion = monotonic(), 0, 1
        while not self.is_over and spent < effort:
            began = monotonic()
            seconds = began - started + self.seconds
            yield max(spent / effort, (began - started) / max(seconds, 1e-9)), portion
            spent += portion
            length = min(POLL_SECONDS, seconds / LEAST_SLICES)
            growth = min(length / max(monotonic() - began, 1e-7), 4)
            portion = int(min(portion * growth, effort / LEAST_SLICES)) + 1
