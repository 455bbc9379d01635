"""The plan that a replan replaces, as something to start from."""

from collections.abc import Iterator
from dataclasses import replace

from hfsdsl.planning.plans.drafts import completions, without_names
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan, Step
from hfsdsl.timetabling.earliest import FEW_MOVES


def old_plans(problem: Problem) -> Iterator[Plan]:
    """As it was, and put off as far as it has to be."""
    old = still_wanted(problem)
    if old and {batch.name for batch in problem.under_way} <= {batch.name for batch in old}:
        kept = {batch.name: len(batch.steps) for batch in problem.under_way}
        if all(batch.steps[kept.get(batch.name, 0)].start >= problem.now for batch in old):
            yield old
        crews = (name for batch in old for s in batch.steps for name in s.crew + _setup_crew(s))
        drafts = [old] if problem.plant.operators.keys() >= set(crews) else []
        if problem.plant.operators:  # someone may be away, or gone
            drafts.append(without_names(problem, old))
        for draft in drafts:
            yield from completions(problem, draft, try_later_starts=True, most_moves=FEW_MOVES)


def still_wanted(problem: Problem) -> Plan:
    """The old batches that the plant can still make and has a use for."""
    begun = {batch.name: batch for batch in problem.under_way}
    orders = (o for lot in problem.lots for o in (lot.order, *(each for each, _ in lot.shares)))
    wanted = {order.name: order.product for order in orders}
    units = problem.plant.units
    old = []
    for batch in problem.previous:
        kept = begun.get(batch.name, replace(batch, steps=()))
        ahead = batch.steps[len(kept.steps) :]
        fits = all(
            step.unit in units
            and units[step.unit].stage == step.stage
            and batch.product in units[step.unit].time
            for step in ahead
        )
        lot = problem.lot_names.get(batch.order, batch.order)
        if ahead and fits and (kept.steps or wanted.get(lot) == batch.product):
            old.append(replace(kept, steps=kept.steps + ahead))
    return tuple(old)


def _setup_crew(step: Step) -> tuple[str, ...]:
    return step.setup.crew if step.setup else ()
