"""Names for new batches."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan


def numbered(problem: Problem, plan: Plan) -> Plan:
    """Each order's batches as ORDER/N in order of start. In a replan, they keep their old names."""
    begun = {batch.name for batch in problem.under_way}
    taken = {batch.name for batch in problem.done + problem.under_way + problem.previous}
    old_names = defaultdict(list)
    for (order, name), batches in problem.grouped(problem.previous).items():
        if not name:
            old_names[order] = [batch.name for batch in batches]

    def names(order: str) -> Iterator[str]:
        yield from old_names[order]
        yield from (name for n in count(1) if (name := f"{order}/{n}") not in taken)

    supplies = {lot.order.name: names(lot.order.name) for lot in problem.lots}
    return tuple(
        batch if batch.name in begun else replace(batch, name=next(supplies[batch.order]))
        for batch in sorted(plan, key=lambda batch: batch.steps[0].start)
    )
