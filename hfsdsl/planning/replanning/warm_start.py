"""The plan that a replan replaces, as something to start from."""

from collections.abc import Iterator
from dataclasses import replace

from hfsdsl.planning.drafts import completions, without_names
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan, Step


def old_plans(problem: Problem) -> Iterator[Plan]:
    """As it was, and put off as far as it has to be."""
    begun = {batch.name: batch for batch in problem.under_way}
    wanted = {lot.order.name: lot.order.product for lot in problem.lots}
    units = problem.plant.units
    old = []
    for batch in problem.previous:
        kept = begun[batch.name].steps if batch.name in begun else ()
        ahead = tuple(step for step in batch.steps if step.start >= problem.now)
        fits = all(
            step.unit in units
            and units[step.unit].stage == step.stage
            and batch.product in units[step.unit].time
            for step in ahead
        )
        if ahead and fits and (kept or wanted.get(batch.order) == batch.product):
            old.append(replace(batch, steps=kept + ahead))
    if old and begun.keys() <= {batch.name for batch in old}:
        yield tuple(old)
        crews = (name for batch in old for s in batch.steps for name in s.crew + _setup_crew(s))
        is_staffed = problem.plant.operators.keys() >= set(crews)
        draft = tuple(old) if is_staffed else without_names(problem, tuple(old))
        yield from completions(problem, draft, try_later_starts=True)


def _setup_crew(step: Step) -> tuple[str, ...]:
    return step.setup.crew if step.setup else ()
