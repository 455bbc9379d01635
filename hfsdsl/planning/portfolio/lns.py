"""Improves a plan by solving a few neighbouring batches again, with the rest kept in order."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from random import Random

from hfsdsl.budget import Budget, Overtime
from hfsdsl.models.compact.formulation import Scope, compact_model
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.plans.drafts import with_names, without_names
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.portfolio.tails import tails
from hfsdsl.planning.runtime.backend_runner import TooLarge
from hfsdsl.planning.state.resources import State
from hfsdsl.plant.expressions import MAKESPAN, Expression, Term
from hfsdsl.plant.ir import BASIC_RULES
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.solvers.interface import Stop
from hfsdsl.timetabling.earliest import timed

SUPPORTED = BASIC_RULES  # by the windows, and by the tails that stand for what follows them
FIRST_WIDTH, LEAST_WIDTH = 5, 2
WINDOW_SECONDS = 1.0
STEPS_PER_SECOND = 2000
LAST_WINDOW_EVERY = 5
LEVEL_WEIGHT = 100  # in a window, each level counts this many times the next
LEVELS_BLENDED = 2


class LargeNeighbourhoodSearch:
    """Frees a window of consecutive batches, and has the back end plan them anew."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem = subproblem
        self.random = Random(subproblem.run.options.seed)
        self.width, self.tried = FIRST_WIDTH, 0
        self.widest = subproblem.problem.batch_count

    def fits_in(self, seconds: float) -> bool:
        """Whether that is time enough to splice a window into the plan, and check the whole."""
        problem = self.subproblem.problem
        steps = problem.batch_count * len(problem.plant.stages)
        return problem.plant.features <= SUPPORTED and steps <= STEPS_PER_SECOND * seconds

    def improve(self, budget: Budget) -> None:
        while self.fits_in(budget.seconds) and not budget.is_over:
            plan = self.subproblem.incumbent.best()
            if not plan or min(self.width, self.widest) < LEAST_WIDTH:
                return
            try:
                self._solve(plan, budget.within(WINDOW_SECONDS))
            except TooLarge:
                self.widest = self.width = self.width - 1
            except Overtime:
                self.width = max(self.width - 1, LEAST_WIDTH)

    def _place(self, batches: int) -> int:
        """The last window comes first and often: it sets the finish, and nothing follows it."""
        self.tried += 1
        last = max(batches - self.width, 0)
        return last if self.tried % LAST_WINDOW_EVERY == 1 else self.random.randint(0, last)

    def _solve(self, plan: Plan, budget: Budget) -> None:
        subproblem, runner, width = self.subproblem, self.subproblem.run.runner, self.width
        first = self._place(len(plan))
        begun = len(subproblem.problem.under_way)
        first = 0 if first < begun else first
        last = max(first + width, begun)
        head, window, tail = plan[:first], plan[first:last], plan[last:]
        part = _part(subproblem.problem, head, window, tail)
        end = max(batch.steps[-1].end for batch in plan[:last])
        horizon = 2 * end - max(window[0].steps[0].start, part.now)
        scope = Scope(by_name=False, tails=tails(part.plant, tail), horizon=max(horizon, 1))
        formulated = compact_model(Preprocessed(part), scope, window, budget.pulse)
        model = runner.lowered(formulated.model, budget)
        subproblem.record(model)
        answer = runner.solve(model, budget)
        if answer.stop is not Stop.FINISHED:
            self.width = max(width - 1, LEAST_WIDTH)
        elif budget.seconds > WINDOW_SECONDS / 2:
            self.width = min(width + 1, self.widest)
        if answer.values is None:
            return
        draft = formulated.decode(answer.values)
        if spliced := _spliced(subproblem.problem, head, with_names(part, draft) or draft, tail):
            subproblem.incumbent.offer(spliced)


def _part(problem: Problem, head: Plan, window: Plan, tail: Plan) -> Problem:
    """The window's batches, after the head on every unit and operator."""
    plant = problem.plant
    state = State.before(problem).after(plant, head)
    under_way = () if head else problem.under_way
    new = sorted(window[len(under_way) :], key=lambda batch: batch.order)
    lots = {lot.order.name: lot for lot in problem.lots}
    plan = head + window + tail
    # A balance over part of a plan means nothing; crews are named again afterwards.
    pools = {name: replace(pool, balanced=None) for name, pool in plant.pools.items()}
    return Problem(
        replace(plant, objective=(_blend(plant.objective),), pools=pools),
        tuple(_lot(lots[name], list(own), plan) for name, own in groupby(new, lambda b: b.order)),
        under_way,
        problem.done + head + (tail if plant.requirements else ()),
        problem.now,
        state.units,
        state.operators,
    )


def _lot(lot: Lot, batches: Sequence[Batch], plan: Plan) -> Lot:
    """What an order lacks without these batches."""
    if lot.amount is None:
        return Lot(lot.order, None, len(batches), len(batches))
    made = sum(batch.amount or 0 for batch in plan if batch.order == lot.order.name)
    lacking = lot.amount - made + sum(batch.amount or 0 for batch in batches)
    return Lot(lot.order, lacking, len(batches), len(batches))


def _blend(levels: Sequence[Expression]) -> Expression:
    """The makespan joins in, since through the tails it speaks for the batches that follow."""
    weights: dict[Term, Fraction] = {}
    for level in (*levels, Expression.of(MAKESPAN))[:LEVELS_BLENDED]:
        if level in levels or MAKESPAN not in weights:
            weights = {term: LEVEL_WEIGHT * weight for term, weight in weights.items()}
            for weight, term in level.terms:
                weights[term] = weights.get(term, Fraction(0)) + weight
    return Expression(tuple((weight, term) for term, weight in weights.items() if weight))


def _spliced(problem: Problem, head: Plan, window: Plan, tail: Plan) -> Plan | None:
    """Timed as if operators were plenty, and failing that with the crews as they are."""
    if tail:
        end = max(step.release for batch in head + window for step in batch.steps)
        first = min((step.setup or step).start for batch in tail for step in batch.steps)
        tail = tuple(_later(batch, max(end - first, 0) + 1) for batch in tail)
    draft = head + window + tail
    for crews in (without_names(problem, draft), draft):
        plan = timed(problem, crews)
        if plan and (named := with_names(problem, without_names(problem, plan))):
            return named
    return None


def _later(batch: Batch, seconds: int) -> Batch:
    steps = (
        replace(
            step,
            start=step.start + seconds,
            end=step.end + seconds,
            release=step.release + seconds,
            setup=step.setup
            and replace(step.setup, start=step.setup.start + seconds, end=step.setup.end + seconds),
        )
        for step in batch.steps
    )
    return replace(batch, steps=tuple(steps))
