"""Model II's rules for each batch by itself, and for the batches of one order."""

from fractions import Fraction
from itertools import pairwise
from math import floor

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.variables import Job
from hfsdsl.plant.ir import PLANNING_RULES

SYMMETRY_SUPPORTED = PLANNING_RULES


def demand(context: ModelContext) -> None:
    """Equation 19; and no batch for an order could be left out, nor made smaller."""
    model, grid = context.model, context.grid
    for group, jobs in context.jobs_of.items():
        if group.lot is None:
            continue
        origin = because("demand", group.name, group.lot.order.span)
        made = total(job.mass for job in jobs)
        wanted = grid.grains(group.lot.amount or Fraction(0))
        model.add(made >= wanted, origin)
        if group.is_for_stock or (group.lot.shares and group.most > group.fewest):
            continue  # stock may be lost, and `shares` knows which batches are spare
        if group.most > group.fewest:
            for job in jobs:
                model.add(made - job.mass <= wanted - 1, origin, when=[job.present])
        if any(job.fill.terms for job in jobs):
            too_much = model.binary(f"{group.name} has surplus") if wanted else Linear(constant=1)
            model.add(made <= wanted + grid.grains(Fraction(1)) - 1, origin, when=[1 - too_much])
            for job in jobs:
                model.add(job.fill <= _least_fill(job), origin, when=[too_much])


def _least_fill(job: Job) -> Linear:
    sizes = (
        (timed_network.network.size, job.flow.of_size(timed_network))
        for timed_network in job.group.timed_networks
    )
    return total(int(size.low) * chosen for size, chosen in sizes if size and not size.is_fixed)


def equal_batches_in_order(context: ModelContext) -> None:
    """The batches of an order can swap names, so number them as they start."""
    for group, jobs in context.jobs_of.items():
        for job, later in pairwise(jobs):
            origin = because("symmetry", group.name)
            context.model.add(later.present <= job.present, origin)
            if are_numbered_by_start(context):
                in_order = job.visits[0].start <= later.visits[0].start
                context.model.add(in_order, origin, when=[later.present])


def are_numbered_by_start(context: ModelContext) -> bool:
    """Whether a lot's jobs may be made to start in the order of their numbers."""
    return context.plant.features <= SYMMETRY_SUPPORTED


def capacities(context: ModelContext) -> None:
    """Routes already keep fixed masses away from units that are too small."""
    for job in context.jobs:
        for passage in job.flow.passages if job.fill.terms else ():
            unit = passage.node.unit
            if (capacity := unit.capacity.get(job.group.product)) is not None:
                origin = because("capacity", job.name, unit.span)
                context.model.add(job.fill <= floor(capacity), origin, when=[passage.count])


def earliest_starts(context: ModelContext) -> None:
    """An order's `from`, and all else that is known to come before a step on each unit."""
    for visit in context.visits():
        heads = {
            unit: [context.grid.up(passage.node.head) for passage in passages]
            for unit, passages in visit.passages.items()
        }
        least = min(map(min, heads.values()))
        later = (visit.weighted(u, [head - least for head in heads[u]]) for u in heads)
        earliest = least * visit.present + total(later)
        context.model.add(visit.start >= earliest, because("earliest start", visit.name))
