"""Model II's rules for each batch by itself, and for the batches of one order."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor, lcm

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.compact.variables import Job, ModelContext, Visit, because
from hfsdsl.models.route_flows import Passage
from hfsdsl.plant.ir import BASIC_RULES, Hold

SYMMETRY_SUPPORTED = BASIC_RULES


def demand(context: ModelContext) -> None:
    """Equation 19; and no batch could be left out, nor made smaller."""
    model, grid = context.model, context.grid
    for group, jobs in context.jobs_of.items():
        if group.lot is None:
            continue
        origin = because("demand", group.name, group.lot.order.span)
        made = total(job.mass for job in jobs)
        wanted = grid.grains(group.lot.amount or Fraction(0))
        model.add(made >= wanted, origin)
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
    return context.plant.features <= SYMMETRY_SUPPORTED


def capacities(context: ModelContext) -> None:
    """Routes already keep fixed masses away from units that are too small."""
    for job in context.jobs:
        for passage in job.flow.passages if job.fill.terms else ():
            unit = passage.node.unit
            if (capacity := unit.capacity.get(job.group.product)) is not None:
                origin = because("capacity", job.name, unit.span)
                context.model.add(job.fill <= floor(capacity), origin, when=[passage.count])


def lengths(context: ModelContext) -> None:
    """Equations 20 to 25, as equalities."""
    for job in context.jobs:
        context.pulse()
        for visit in job.visits:
            if not visit.kept:
                parts = [_length_on(context, job, visit, unit) for unit in visit.on]
                context.model.add(visit.length.equals(total(parts)), because("time", visit.name))


def _length_on(context: ModelContext, job: Job, visit: Visit, name: str) -> Linear:
    unit, passages = context.plant.units[name], visit.passages[name]
    formula, fewest = unit.time[visit.product], unit.crew_sizes[0]
    per_operator = formula.per_operator / context.grid.tick if len(unit.crew_sizes) > 1 else 0
    sizes = [passage.timed_network.network.size for passage in passages]
    if all(passage.node.shortest == passage.node.longest for passage in passages):
        return _weighted(visit, name, [context.grid.up(p.node.shortest) for p in passages])
    if per_operator.denominator == 1 and not (
        formula.per_amount and any(size and not size.is_fixed for size in sizes)
    ):
        ticks = [
            context.grid.up(formula.seconds(size.low if size else None, fewest)) for size in sizes
        ]
        return _weighted(visit, name, ticks) + int(per_operator) * visit.extra_crew[name]
    return _rounded_length(context, job, visit, name)


def _rounded_length(context: ModelContext, job: Job, visit: Visit, name: str) -> Linear:
    """The formula, rounded up to a tick, where that rounding depends on a decision."""
    model, grid, on = context.model, context.grid, visit.on[name]
    formula = context.plant.units[name].time[visit.product]
    parts = (formula.fixed, formula.per_amount * grid.grain, formula.per_operator)
    scale = lcm(*(part.denominator for part in parts))
    fixed, per_grain, per_operator = (int(part * scale) for part in parts)
    exact = fixed + per_grain * job.mass + per_operator * visit.crew[name]
    longest = grid.up(max(passage.node.longest for passage in visit.passages[name]))
    length = model.integer(f"{visit.name} length on {name}", 0, longest)
    origin = because("time", visit.name, context.plant.units[name].span)
    model.add(length <= longest * on, origin)
    model.add(length >= _weighted(visit, name, _shortest(context, visit.passages[name])), origin)
    model.add(length * scale * grid.tick >= exact, origin, when=[on])
    model.add((length - 1) * scale * grid.tick <= exact - 1, origin, when=[on])
    return length


def _shortest(context: ModelContext, passages: Sequence[Passage]) -> list[int]:
    return [context.grid.down(passage.node.shortest) for passage in passages]


def _weighted(visit: Visit, unit: str, weights: list[int]) -> Linear:
    """A weight for each size of batch on a unit."""
    if len(set(weights)) == 1:
        return weights[0] * visit.on[unit]
    return total(
        w * passage.count for w, passage in zip(weights, visit.passages[unit], strict=True)
    )


def stage_order(context: ModelContext) -> None:
    """Equations 45 and 46. A stage that is left out takes the time of its neighbour."""
    model = context.model
    for job in context.jobs:
        for visit, following in pairwise(job.visits):
            origin = because("stage order", visit.name)
            model.add(following.start >= visit.end, origin)
            model.add(following.start <= visit.end, origin, when=[1 - visit.present])
            model.add(job.visits[-1].start <= visit.end, origin, when=[visit.is_last])


def holds(context: ModelContext) -> None:
    """Equations 14 and 15. It sets each visit's release, so it comes before rules that use one."""
    for job in context.jobs:
        next_end = job.visits[-1].end
        for visit, following in reversed(list(pairwise(job.visits))):
            if visit.stage.hold is Hold.UNTIL_NEXT_STARTS:
                visit.release = following.start
            if any(v.stage.hold is Hold.UNTIL_NEXT_ENDS for v in job.visits):
                next_end = _next_end(context, job, following, next_end)
            if visit.stage.hold is Hold.UNTIL_NEXT_ENDS:
                visit.release = next_end


def _next_end(context: ModelContext, job: Job, visit: Visit, later_end: Linear) -> Linear:
    """The end of the first step that the job makes from this visit on."""
    if job.group.must_visit(visit.stage) or visit is job.visits[-1]:
        return visit.end
    model, origin = context.model, because("hold", visit.name)
    end = context.time(f"{visit.name} or later end")
    model.add(end >= visit.end, origin)
    model.add(end <= later_end, origin)
    model.add(end <= visit.end, origin, when=[visit.present])
    model.add(end >= later_end, origin, when=[1 - visit.present])
    return end


def earliest_starts(context: ModelContext) -> None:
    """An order's `from`, and all else that is known to come before a step on each unit."""
    for visit in context.visits():
        heads = {
            unit: [context.grid.up(passage.node.head) for passage in passages]
            for unit, passages in visit.passages.items()
        }
        least = min(map(min, heads.values()))
        later = (_weighted(visit, u, [head - least for head in heads[u]]) for u in heads)
        earliest = least * visit.present + total(later)
        context.model.add(visit.start >= earliest, because("earliest start", visit.name))


def deadlines(context: ModelContext) -> None:
    for job in context.jobs:
        if job.group.order and (deadline := job.group.order.deadline):
            in_time = job.visits[-1].end <= context.grid.down(deadline.seconds)
            origin = because("deadline", job.name, deadline.span)
            context.model.add(in_time, origin, when=[job.present])
            for visit in job.visits if deadline.latest_start < deadline.seconds else ():
                if visit.may_take_no_time and not visit.kept:
                    in_time = visit.start <= context.grid.down(deadline.latest_start)
                    context.model.add(in_time, origin, when=[visit.present])
