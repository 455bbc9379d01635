"""Lower bounds that need no Model II, and so exist for plants of any size."""

from contextlib import suppress
from fractions import Fraction

from hfsdsl.models.load_bound import level_floor
from hfsdsl.models.relaxation import relaxation
from hfsdsl.planning.budget import Budget, Overtime
from hfsdsl.planning.engine import Listener, TooLarge
from hfsdsl.planning.task import Task
from hfsdsl.plant.expressions import Expression, Kind

# The relaxation has a few rows for each step that a product may make; past this, it is too slow.
MOST_PASSAGES_PER_SECOND = 1500


def bound_by_loads(task: Task) -> None:
    task.floors.update(task.outline.floors)
    _add_up(task)


def bound_by_routes(task: Task, budget: Budget) -> None:
    """Bounds each `max` term by itself, and then the levels that have several."""
    outline = task.outline
    passages = sum(len(r.nodes) for r in {r for lot in outline.lots for r in lot.reaches})
    if passages > MOST_PASSAGES_PER_SECOND * budget.seconds:
        return
    maxima = [
        [term for _, term in level.terms if term.kind is Kind.MAX] for level in outline.levels
    ]
    alone = list(dict.fromkeys(term for terms in maxima for term in terms))
    together = [place for place, terms in enumerate(maxima) if len(terms) > 1]
    for done, term in enumerate(alone):
        share = budget.share(1 / (len(alone) + len(together) - done))
        if (bound := _relaxed(task, Expression.of(term), share)) is not None:
            task.floors[term] = max(task.floors[term], bound)
            _add_up(task)
    for done, place in enumerate(together):
        share = budget.share(1 / (len(together) - done))
        if (bound := _relaxed(task, outline.levels[place], share)) is not None:
            task.incumbent.raise_bound(place, bound)


def _add_up(task: Task) -> None:
    for place, level in enumerate(task.outline.levels):
        if (bound := level_floor(level, task.floors)) is not None:
            task.incumbent.raise_bound(place, bound)


def _relaxed(task: Task, level: Expression, budget: Budget) -> Fraction | None:
    engine = task.run.engine
    bounds: list[float] = []
    if not budget.is_over and (relaxed := relaxation(task.outline, level)):
        model, goal = relaxed
        with suppress(Overtime, TooLarge):
            engine.solve(engine.lowered(model, budget), budget, 1, Listener(on_bound=bounds.append))
        if bounds:
            return goal.bound(max(bounds))
    return None
