"""Lower bounds that need no Model II, and so exist for plants of any size."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from hfsdsl.algebra.linear import ZERO
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.budget import Budget, Overtime, Share
from hfsdsl.models.pipe_waits import bottlenecks_of
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.quantity import Quantity
from hfsdsl.models.route_relaxation import relaxation
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import Listener, TooLarge
from hfsdsl.planning.runtime.run import log
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import SETUPS, Expression, Kind
from hfsdsl.plant.problem import Problem
from hfsdsl.solvers.interface import Stop

# The relaxation has a few rows for each step that a product may make; past this, it is too slow.
MOST_PASSAGES_PER_SECOND = 1500
# Loads are close to the truth where units have many batches, and minimising is then the quickest.
# With few batches, or with pipes, it is far quicker to ask whether one value after another can be.
FEW_BATCHES_PER_UNIT = 3
FIRST_TRY_SECONDS, PLATEAU_SECONDS = 0.5, 0.3
CLOSE_ENOUGH = Fraction(1, 500)
FEW_STRIDE, MANY_STRIDE = Fraction(1, 10), Fraction(1, 64)  # from a bound to the next trial


def bound_by_loads(subproblem: Subproblem) -> None:
    """Gives the incumbent the bounds that need no solver."""
    subproblem.floors.update(subproblem.preprocessed.floors)
    subproblem.add_up_floors()
    preprocessed = subproblem.preprocessed
    subproblem.incumbent.raise_bound(preprocessed.setups_place, preprocessed.floors[SETUPS])


def bound_by_routes(subproblem: Subproblem, budget: Budget) -> None:
    """Bounds each `max` term by itself, and then the levels that have several."""
    preprocessed = subproblem.preprocessed
    passages = sum(
        len(r.nodes) for r in {r for group in preprocessed.groups for r in group.timed_networks}
    )
    if passages > MOST_PASSAGES_PER_SECOND * budget.seconds:
        return
    if not _has_few_batches(subproblem.problem) and not any(
        map(_has_real_choice, preprocessed.groups)
    ):
        return
    maxima = [[t for _, t in level.terms if t.kind is Kind.MAX] for level in preprocessed.levels]
    # Narrow terms first: they are the easier, and leave their time to the others.
    alone = sorted(dict.fromkeys(t for terms in maxima for t in terms), key=lambda t: not t.units)
    together = [place for place, terms in enumerate(maxima) if len(terms) > 1]
    for done, term in enumerate(alone):
        share = budget.share(1 / (len(alone) - done + len(together) / 2))
        for bound in _bounds(subproblem, Expression.of(term), share):
            subproblem.raise_floor(term, bound)
    for done, place in enumerate(together):
        for bound in _bounds(
            subproblem, preprocessed.levels[place], budget.share(1 / (len(together) - done))
        ):
            subproblem.incumbent.raise_bound(place, bound)


def _has_few_batches(problem: Problem) -> bool:
    widest = max(len(stage.units) for stage in problem.plant.stages)
    return problem.batch_count <= FEW_BATCHES_PER_UNIT * widest


def _has_real_choice(group: BatchGroup) -> bool:
    """Where a stage's units are all alike, the load bound has said what there is to say."""
    return group.fewest < group.most or any(
        len({(node.stay, node.head) for _, node in choices}) > 1 or choices[0][1].stage.optional
        for choices in group.stages.values()
    )


def _bounds(subproblem: Subproblem, level: Expression, budget: Budget) -> Iterator[Fraction]:
    if budget.is_over:
        return
    runner, problem = subproblem.run.runner, subproblem.problem
    has_few = _has_few_batches(problem)
    # With a licence's few variables, or few batches in a row, pipes are not worth their rows.
    plan = None if has_few or runner.limit else subproblem.incumbent.best()
    bottlenecks = bottlenecks_of(problem.plant, plan or ())
    relaxed = relaxation(subproblem.preprocessed, level, subproblem.floors, bottlenecks)
    if relaxed is None:
        return
    has_pipes = any(rule.origin.rule == "pipe" for rule in relaxed[0].constraints)
    is_led = any(subproblem.floors[t] > subproblem.preprocessed.floors[t] for _, t in level.terms)
    with suppress(Overtime, TooLarge):
        model, goal = runner.lowered(relaxed[0], budget), relaxed[1]
        first = budget.share(1 - Share.BOUND_TRIAL).within(FIRST_TRY_SECONDS) if has_few else budget
        progress = _Progress(
            model, budget, yields_to_trials=has_pipes, is_led=is_led and not has_few
        )
        listener = Listener(progress.on_solution, progress.on_bound, progress.has_enough)
        answer = runner.solve(model, first, 1, listener)
        low = goal.at(progress.bound)
        yield low
        if answer.stop is not Stop.FINISHED and not progress.is_outdone:
            reached = [goal.at(value) for value in progress.reachable]
            if plan := subproblem.incumbent.best():
                reached.append(measure.value(level, problem.plant, problem.done + plan))
            yield from _trials(subproblem, model, goal, low, min(reached, default=2 * low), budget)


class _Progress:
    """Follows the minimising of a relaxation, and tells when the time is better spent elsewhere."""

    def __init__(
        self, model: Model, budget: Budget, *, yields_to_trials: bool, is_led: bool
    ) -> None:
        self.model, self.budget, self.yields_to_trials = model, budget, yields_to_trials
        self.floor = model.bounds(model.objective)[0]
        self.bound: float = self.floor
        self.reachable: list[float] = []
        self.probation = budget.share(Share.ROUTES_BEHIND if is_led else 1)
        self.patience = budget

    def on_solution(self, values: Sequence[float]) -> None:
        self.reachable.append(self.model.objective.value(values))

    def on_bound(self, bound: float) -> None:
        if self.yields_to_trials and bound > (1 + CLOSE_ENOUGH) * self.bound:
            self.patience = self.budget.within(max(PLATEAU_SECONDS, self.budget.seconds / 20))
        self.bound = max(self.bound, bound)

    @property
    def is_outdone(self) -> bool:
        """Whether it has had its time to pass a floor that another method has set."""
        return self.bound <= self.floor and self.probation.is_over

    def has_enough(self) -> bool:
        is_close = bool(self.reachable) and self.bound >= (1 - CLOSE_ENOUGH) * self.reachable[-1]
        return is_close or self.is_outdone or self.patience.is_over


def _trials(
    subproblem: Subproblem,
    model: Model,
    goal: Quantity,
    low: Fraction,
    high: Fraction,
    budget: Budget,
) -> Iterator[Fraction]:
    """Bisects. A value that takes too long to settle is treated as if it could be reached."""
    has_few = _has_few_batches(subproblem.problem)
    is_deduced = has_few and len(goal.steps.terms) == 1
    stride = FEW_STRIDE if has_few else MANY_STRIDE
    finest = stride / 8
    while high - low > finest * abs(high) and not budget.is_over:
        value = min((low + high) / 2, low + stride * abs(low) + goal.scale)
        trial = replace(
            model, constraints=list(model.constraints), objective=ZERO, is_combinatorial=is_deduced
        )
        trial.is_for_branching = not has_few
        trial.add(goal.at_most(value), Origin("trial"))
        quickly = budget.within(PLATEAU_SECONDS)
        answer = subproblem.run.runner.solve(
            trial, budget.share(Share.BOUND_TRIAL if has_few else 1)
        )
        log.debug("loads within %.1f: %s, %s", value, answer.stop, answer.values is not None)
        if answer.is_infeasible:
            low, stride = goal.after(value), stride if quickly.is_over else 2 * stride
            yield low
        elif answer.values is None and budget.seconds < FIRST_TRY_SECONDS:
            return
        else:
            high = value
