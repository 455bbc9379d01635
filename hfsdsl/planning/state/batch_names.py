"""Names for new batches."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, count

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan


def numbered(problem: Problem, plan: Plan) -> Plan:
    """Each order's batches as ORDER/N in order of start.

    A batch keeps a name that is pinned. In a replan, the others take the old names.
    """
    pinned = {pin.batch for pin in problem.plant.pins} & {batch.name for batch in plan}
    kept = {batch.name for batch in problem.under_way} | pinned
    given = {batch.name for batch in problem.earlier + problem.done} | kept
    taken = given | {batch.name for batch in problem.previous}
    old_names = defaultdict(list)
    for batch in sorted(problem.previous, key=lambda batch: batch.steps[0].start):
        if batch.name not in given:
            old_names[batch.order].append(batch.name)

    @cache
    def names(order: str) -> Iterator[str]:
        new = (name for n in count(1) if (name := f"{order}/{n}") not in taken)
        return chain(old_names[order], new)

    return tuple(
        batch if batch.name in kept else replace(batch, name=next(names(batch.order)))
        for batch in sorted(plan, key=lambda batch: batch.steps[0].start)
    )
