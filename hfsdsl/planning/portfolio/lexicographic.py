"""Model II for a whole round on the back end, one level of the objective after another.

It begins with head counts for crews and a short calendar. Both only leave rules out, so bounds
hold; a rule is taken in once the back end's optimum turns out to need it.
"""

from contextlib import suppress
from dataclasses import replace

from hfsdsl.budget import Budget, Overtime, Share
from hfsdsl.models.compact.formulation import Scope, can_express
from hfsdsl.models.compact.people.head_counts import needs_names
from hfsdsl.models.preprocessing import horizon
from hfsdsl.models.preprocessing.calendar_cycle import follows_calendar, period
from hfsdsl.planning.portfolio.callback import SolveCallback
from hfsdsl.planning.portfolio.formulations import formulate
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import Listener, TooLarge
from hfsdsl.planning.runtime.run import log
from hfsdsl.plant.schedule import Plan
from hfsdsl.solvers.interface import Stop

FIRST_RESTART_SECONDS = 0.5  # each further restart waits twice as long
CALENDAR_GROWTH = 4
SMALL_SUM = 10**5  # so small that no tolerance, times a big M, is worth a whole tick


class LexicographicSolve:
    """Lexicographic optimisation: solves each level with the earlier ones held."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem, self.incumbent = subproblem, subproblem.incumbent
        self.is_paper = subproblem.is_paper
        problem = subproblem.problem
        has_names = self.is_paper or not any(needs_names(problem, p) for p in problem.plant.pools)
        self.scope = Scope(by_name=has_names, calendar_until=self._first_calendar())
        self.patience = FIRST_RESTART_SECONDS

    def solve(self, budget: Budget, threads: int) -> None:
        """May be called again, to go on."""
        if not can_express(self.subproblem.problem.plant):
            return
        if self._each_level(budget, threads, Share.LEVEL):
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
        # The back end has its say on the first level even where a load bound has settled it.
        is_first = place == 0 and not any(self.subproblem.size) and not self.incumbent.is_infeasible
        while not budget.is_over and (is_first or not self._is_done(place)):
            is_first = False
            if not self._attempt(replace(self.scope, level=place), budget, threads):
                return

    def _is_done(self, place: int) -> bool:
        incumbent = self.incumbent
        is_done = incumbent.is_close if place < incumbent.levels else incumbent.is_proven
        return incumbent.is_infeasible or is_done(place)

    def _attempt(
        self, scope: Scope, budget: Budget, threads: int, largest_sum: int | None = None
    ) -> bool:
        """Whether another attempt could do better."""
        subproblem, incumbent, runner = self.subproblem, self.incumbent, self.subproblem.run.runner
        place, score, start = scope.level, incumbent.score, incumbent.best()
        ceilings = dict(enumerate(score[: place + 1])) if score else {}
        scope = replace(scope, ceilings=ceilings, floors=dict(subproblem.floors))
        formulated = formulate(
            subproblem.preprocessed, subproblem.run.options, scope, start, budget
        )
        model = runner.lowered(formulated.model, budget)
        subproblem.record(model)
        callback = SolveCallback(subproblem, formulated, scope, score, self.patience)

        def has_enough() -> bool:
            lacks_rules = incumbent.score is None and callback.draft is not None
            can_refine = lacks_rules and self._refined(callback.draft) is not None
            return self._is_done(place) or callback.is_outdated() or can_refine

        listener = Listener(callback.on_solution, callback.on_bound, has_enough)
        answer = runner.solve(model, budget, threads, listener, largest_sum)
        log.debug("level %d, %s: %s, bound %s", place, subproblem.size, answer.stop, answer.bound)
        if answer.is_infeasible:
            if score is None:
                incumbent.declare_infeasible()
            else:
                log.warning("the back end denies a plan that the checker has passed")
            return False
        is_finished = answer.stop is Stop.FINISHED
        if not is_finished and callback.is_outdated():
            self.patience *= 2
            return True
        if not is_finished and incumbent.score is not None:
            return False
        if self._is_done(place):
            return False
        if (refined := self._refined(callback.draft)) is None:
            # All rules are in, so an optimum that no plan reaches is owed to a tolerance.
            with suppress(TooLarge):
                if is_finished and largest_sum is None:
                    return self._attempt(scope, budget, threads, SMALL_SUM)
            return False
        if refined.calendar_until != scope.calendar_until:
            self._within_calendar(scope, budget.share(Share.SHORT_CALENDAR), threads)
        self.scope = refined
        return True

    def _within_calendar(self, scope: Scope, budget: Budget, threads: int) -> None:
        """A plan that ends where the rules are all in may meet the bound. This gives no bound."""
        subproblem, runner = self.subproblem, self.subproblem.run.runner
        scope = replace(scope, horizon=scope.calendar_until, by_name=True)
        with suppress(Overtime, TooLarge):
            formulated = formulate(
                subproblem.preprocessed, subproblem.run.options, scope, None, budget
            )
            listener = Listener(
                lambda values: subproblem.offer_draft(formulated.decode(values)),
                has_enough=lambda: self._is_done(scope.level),
            )
            runner.solve(runner.lowered(formulated.model, budget), budget, threads, listener)

    def _first_calendar(self) -> int | None:
        problem, plan = self.subproblem.problem, self.incumbent.best()
        if not follows_calendar(problem.plant):
            return None
        return (
            _end(plan)
            if plan
            else horizon.first_guess(problem, self.subproblem.preprocessed.groups)
        )

    def _refined(self, draft: Plan | None) -> Scope | None:
        """The scope with the rules that this draft may have broken; None if it has them all."""
        until = self.scope.calendar_until
        if draft is None:
            return None
        if until is not None and _end(draft) > until:
            longer = CALENDAR_GROWTH * max(until, period(self.subproblem.problem.plant) // 4)
            is_whole = longer >= self.subproblem.preprocessed.horizon({})
            return replace(self.scope, calendar_until=None if is_whole else longer)
        return None if self.scope.by_name else replace(self.scope, by_name=True)


def _end(plan: Plan) -> int:
    return max([0, *(batch.steps[-1].end for batch in plan)])
