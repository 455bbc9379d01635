"""Model II for a whole round on the back end, one level of the objective after another.

It begins with head counts for crews and a short calendar. Both only leave rules out, so bounds
hold; a rule is taken in once the back end's optimum turns out to need it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from time import monotonic

from hfsdsl.models import horizon
from hfsdsl.models.compact import Formulated, Scope
from hfsdsl.models.crew_rules import needs_names
from hfsdsl.planning.budget import Budget, Overtime
from hfsdsl.planning.engine import Listener, TooLarge
from hfsdsl.planning.formulations import formulate
from hfsdsl.planning.run import log
from hfsdsl.planning.task import Task
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import Expression, Kind
from hfsdsl.plant.problem import Score
from hfsdsl.plant.schedule import Plan
from hfsdsl.solvers.interface import Stop

LEVEL_SHARE = 0.7  # of the time left, for a level that has open ones after it
FIRST_RESTART_SECONDS = 0.5  # each further restart waits twice as long
RESTART_PROGRESS = 0.05  # the share of the gap that others must close to be worth a restart
CALENDAR_GROWTH = 4
SHORT_CALENDAR_SHARE = 0.4
SMALL_TERM = Fraction(1, 50)  # of its level


class Exact:
    def __init__(self, task: Task) -> None:
        self.task, self.incumbent = task, task.incumbent
        self.is_paper = task.is_paper
        plant = task.problem.plant
        has_names = self.is_paper or not any(needs_names(plant, pool) for pool in plant.pools)
        self.scope = Scope(by_name=has_names, calendar_until=self._first_calendar())
        self.has_main_bound = False
        self.patience = FIRST_RESTART_SECONDS

    def solve(self, budget: Budget, threads: int) -> None:
        """May be called again, to go on."""
        if self._each_level(budget, threads, LEVEL_SHARE):
            self._each_level(budget, threads, 1)

    def _each_level(self, budget: Budget, threads: int, share: float) -> bool:
        """Whether a level gave way to later ones before it was done."""
        incumbent, gave_way = self.incumbent, False
        places = 1 if self.is_paper else len(incumbent.bounds)
        for place in range(places):
            unproven = sum(not incumbent.is_proven(earlier) for earlier in range(place))
            is_tie_break = place >= incumbent.levels
            # A bound holds for the best plan of all only if just the level before it is open.
            may_be_open = not is_tie_break and not incumbent.is_proven(place - 1)
            if place and (unproven > may_be_open or incumbent.score is None):
                break
            later = range(place + 1, min(incumbent.levels, places))
            has_more = incumbent.score is not None and not all(map(incumbent.is_close, later))
            own = budget.share(share) if has_more else budget
            with suppress(Overtime):
                self._level(place, own, threads)
            gave_way |= has_more and own.is_over
        return gave_way

    def _level(self, place: int, budget: Budget, threads: int) -> None:
        if place == 0 and (part := self._main_part()):
            while not self._is_done(place) and self._attempt(place, budget, threads, part):
                budget.pulse()
        # The back end has its say on the first level even where a load bound has settled it.
        is_first = place == 0 and not any(self.task.size) and not self.incumbent.is_infeasible
        while not budget.is_over and (is_first or not self._is_done(place)):
            is_first = False
            if not self._attempt(place, budget, threads):
                return

    def _main_part(self) -> Expression | None:
        """The first level without its small tie-breaking terms, which slow a proof down badly."""
        task, plan = self.task, self.incumbent.best()
        level, problem = task.outline.levels[0], task.problem
        if plan is None or self.is_paper or self.has_main_bound:
            return None
        if any(weight < 0 or term.kind is Kind.MIN for weight, term in level.terms):
            return None
        whole = problem.done + plan
        worth = {
            term: w * measure.term_value(term, problem.plant, whole) for w, term in level.terms
        }
        small = SMALL_TERM * sum(worth.values())
        main = tuple((w, t) for w, t in level.terms if t.kind is not Kind.SUM or worth[t] > small)
        return Expression(main, text="the main terms") if 0 < len(main) < len(level.terms) else None

    def _is_done(self, place: int) -> bool:
        incumbent = self.incumbent
        is_done = incumbent.is_close if place < incumbent.levels else incumbent.is_proven
        return incumbent.is_infeasible or is_done(place)

    def _attempt(
        self, place: int, budget: Budget, threads: int, part: Expression | None = None
    ) -> bool:
        """Whether another attempt could do better."""
        task, incumbent, engine = self.task, self.incumbent, self.task.run.engine
        score, start = incumbent.score, incumbent.best()
        ceilings = dict(enumerate(score[: place + 1])) if score else {}
        floors, part_floors = dict(task.floors), dict(task.part_floors)
        scope = replace(
            self.scope,
            level=place,
            ceilings=ceilings,
            floors=floors,
            part=part,
            part_floors=part_floors,
        )
        formulated = formulate(task.outline, task.run.options, scope, start, budget)
        model = engine.lowered(formulated.model, budget)
        task.record(model)
        watch = _Watch(task, formulated, scope, score, self.patience)

        def has_enough() -> bool:
            lacks_rules = incumbent.score is None and watch.draft is not None
            can_refine = lacks_rules and self._refined(watch.draft) is not None
            return self._is_done(place) or watch.is_outdated() or can_refine

        listener = Listener(watch.on_solution, watch.on_bound, has_enough)
        answer = engine.solve(model, budget, threads, listener)
        log.debug("level %d, %s: %s, bound %s", place, task.size, answer.stop, answer.bound)
        if answer.stop is Stop.FINISHED and answer.values is None:
            if score is None:
                incumbent.declare_infeasible()
            else:
                log.warning("the back end denies a plan that the checker has passed")
            return False
        if answer.stop is Stop.FINISHED and answer.values is not None:
            watch.on_bound(model.objective.value([round(value) for value in answer.values]))
        elif watch.is_outdated():
            self.patience *= 2
            return True
        elif incumbent.score is not None:
            return False
        if part:
            self.has_main_bound = True
            return False
        if self._is_done(place) or (refined := self._refined(watch.draft)) is None:
            return False
        if refined.calendar_until != scope.calendar_until:
            self._within_calendar(scope, budget.share(SHORT_CALENDAR_SHARE), threads)
        self.scope = refined
        return True

    def _within_calendar(self, scope: Scope, budget: Budget, threads: int) -> None:
        """A plan that ends where the rules are all in may meet the bound. This gives no bound."""
        task, engine = self.task, self.task.run.engine
        scope = replace(scope, horizon=scope.calendar_until, by_name=True)
        with suppress(Overtime, TooLarge):
            formulated = formulate(task.outline, task.run.options, scope, None, budget)
            listener = Listener(
                lambda values: task.offer_draft(formulated.decode(values)),
                has_enough=lambda: self._is_done(scope.level),
            )
            engine.solve(engine.lowered(formulated.model, budget), budget, threads, listener)

    def _first_calendar(self) -> int | None:
        problem, plan = self.task.problem, self.incumbent.best()
        if not horizon.follows_calendar(problem.plant):
            return None
        return _end(plan) if plan else horizon.first_guess(problem, self.task.outline.lots)

    def _refined(self, draft: Plan | None) -> Scope | None:
        """The scope with the rules that this draft may have broken; None if it has them all."""
        until = self.scope.calendar_until
        if draft is None:
            return None
        if until is not None and _end(draft) > until:
            longer = CALENDAR_GROWTH * max(until, horizon.period(self.task.problem.plant) // 4)
            is_whole = longer >= self.task.outline.horizon({})
            return replace(self.scope, calendar_until=None if is_whole else longer)
        return None if self.scope.by_name else replace(self.scope, by_name=True)


class _Watch:
    """Passes on what one solve finds, and tells when others have overtaken it."""

    def __init__(
        self, task: Task, formulated: Formulated, scope: Scope, score: Score | None, patience: float
    ) -> None:
        self.task, self.formulated, self.place = task, formulated, scope.level
        self.part = scope.part
        self.known = score
        self.draft: Plan | None = None
        self.restart_from = monotonic() + patience

    def on_solution(self, values: Sequence[float]) -> None:
        self.draft = self.formulated.decode(values)
        if self.task.offer_draft(self.draft):
            self.known = self.task.incumbent.score

    def on_bound(self, bound: float) -> None:
        if self.part:
            self.task.raise_part_floor(self.part, self.formulated.goal.bound(bound))
        else:
            self.task.incumbent.raise_bound(self.place, self.formulated.goal.bound(bound))

    def is_outdated(self) -> bool:
        incumbent, place = self.task.incumbent, self.place
        score, bound = incumbent.score, incumbent.bounds[place]
        if score is None or monotonic() < self.restart_from:
            return False
        if self.known is None or score[:place] < self.known[:place]:
            return True
        gap = abs(self.known[place]) if bound is None else self.known[place] - bound
        return self.known[place] - score[place] > RESTART_PROGRESS * gap


def _end(plan: Plan) -> int:
    return max([0, *(batch.steps[-1].end for batch in plan)])
