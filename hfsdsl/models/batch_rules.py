"""Model II's rules for each batch by itself, and for the batches of one order."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor, lcm

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.flows import Passage
from hfsdsl.models.jobs import Frame, Job, Visit, because
from hfsdsl.plant.ir import Hold


def demand(frame: Frame) -> None:
    """Equation 19; and no batch could be left out, nor made smaller."""
    model, grid = frame.model, frame.grid
    for lot, jobs in frame.jobs_of.items():
        if lot.need is None:
            continue
        origin = because("demand", lot.name, lot.need.order.span)
        made = total(job.mass for job in jobs)
        wanted = grid.grains(lot.need.kg or Fraction(0))
        model.add(made >= wanted, origin)
        if lot.most > lot.fewest:
            for job in jobs:
                model.add(made - job.mass <= wanted - 1, origin, when=[job.present])
        if any(job.fill.terms for job in jobs):
            too_much = model.binary(f"{lot.name} has surplus") if wanted else Linear(constant=1)
            model.add(made <= wanted + grid.grains(Fraction(1)) - 1, origin, when=[1 - too_much])
            for job in jobs:
                model.add(job.fill <= _least_fill(job), origin, when=[too_much])


def _least_fill(job: Job) -> Linear:
    sizes = ((reach.network.size, job.flow.of_size(reach)) for reach in job.lot.reaches)
    return total(int(size.low) * chosen for size, chosen in sizes if size and not size.is_fixed)


def equal_batches_in_order(frame: Frame) -> None:
    """The batches of an order can swap names, so number them as they start."""
    for lot, jobs in frame.jobs_of.items():
        for job, later in pairwise(jobs):
            origin = because("symmetry", lot.name)
            frame.model.add(later.present <= job.present, origin)
            in_order = job.visits[0].start <= later.visits[0].start
            frame.model.add(in_order, origin, when=[later.present])


def capacities(frame: Frame) -> None:
    """Routes already keep fixed masses away from units that are too small."""
    for job in frame.jobs:
        for passage in job.flow.passages if job.fill.terms else ():
            unit = passage.node.unit
            if (capacity := unit.capacity.get(job.lot.product)) is not None:
                origin = because("capacity", job.name, unit.span)
                frame.model.add(job.fill <= floor(capacity), origin, when=[passage.count])


def lengths(frame: Frame) -> None:
    """Equations 20 to 25, as equalities."""
    for job in frame.jobs:
        frame.pulse()
        for visit in job.visits:
            if not visit.kept:
                parts = [_length_on(frame, job, visit, unit) for unit in visit.on]
                frame.model.add(visit.length.equals(total(parts)), because("time", visit.name))


def _length_on(frame: Frame, job: Job, visit: Visit, name: str) -> Linear:
    unit, passages = frame.plant.units[name], visit.passages[name]
    formula, fewest = unit.time[visit.product], unit.crew_sizes[0]
    per_operator = formula.per_operator / frame.grid.tick if len(unit.crew_sizes) > 1 else 0
    sizes = [passage.reach.network.size for passage in passages]
    if all(passage.node.shortest == passage.node.longest for passage in passages):
        return _weighted(visit, name, [frame.grid.up(p.node.shortest) for p in passages])
    if per_operator.denominator == 1 and not (
        formula.per_kg and any(size and not size.is_fixed for size in sizes)
    ):
        ticks = [
            frame.grid.up(formula.seconds(size.low if size else None, fewest)) for size in sizes
        ]
        return _weighted(visit, name, ticks) + int(per_operator) * visit.extra_crew[name]
    return _rounded_length(frame, job, visit, name)


def _rounded_length(frame: Frame, job: Job, visit: Visit, name: str) -> Linear:
    """The formula, rounded up to a tick, where that rounding depends on a decision."""
    model, grid, on = frame.model, frame.grid, visit.on[name]
    formula = frame.plant.units[name].time[visit.product]
    parts = (formula.fixed, formula.per_kg * grid.grain, formula.per_operator)
    scale = lcm(*(part.denominator for part in parts))
    fixed, per_grain, per_operator = (int(part * scale) for part in parts)
    exact = fixed + per_grain * job.mass + per_operator * visit.crew[name]
    longest = grid.up(max(passage.node.longest for passage in visit.passages[name]))
    length = model.integer(f"{visit.name} length on {name}", 0, longest)
    origin = because("time", visit.name, frame.plant.units[name].span)
    model.add(length <= longest * on, origin)
    model.add(length >= _weighted(visit, name, _shortest(frame, visit.passages[name])), origin)
    model.add(length * scale * grid.tick >= exact, origin, when=[on])
    model.add((length - 1) * scale * grid.tick <= exact - 1, origin, when=[on])
    return length


def _shortest(frame: Frame, passages: Sequence[Passage]) -> list[int]:
    return [frame.grid.down(passage.node.shortest) for passage in passages]


def _weighted(visit: Visit, unit: str, weights: list[int]) -> Linear:
    """A weight for each size of batch on a unit."""
    if len(set(weights)) == 1:
        return weights[0] * visit.on[unit]
    return total(
        w * passage.count for w, passage in zip(weights, visit.passages[unit], strict=True)
    )


def stage_order(frame: Frame) -> None:
    """Equations 45 and 46. A stage that is left out takes the time of its neighbour."""
    model = frame.model
    for job in frame.jobs:
        for visit, following in pairwise(job.visits):
            origin = because("stage order", visit.name)
            model.add(following.start >= visit.end, origin)
            model.add(following.start <= visit.end, origin, when=[1 - visit.present])
            model.add(job.visits[-1].start <= visit.end, origin, when=[visit.is_last])


def holds(frame: Frame) -> None:
    """Equations 14 and 15. It sets each visit's release, so it comes before rules that use one."""
    for job in frame.jobs:
        next_end = job.visits[-1].end
        for visit, following in reversed(list(pairwise(job.visits))):
            if visit.stage.hold is Hold.UNTIL_NEXT_STARTS:
                visit.release = following.start
            if any(v.stage.hold is Hold.UNTIL_NEXT_ENDS for v in job.visits):
                next_end = _next_end(frame, job, following, next_end)
            if visit.stage.hold is Hold.UNTIL_NEXT_ENDS:
                visit.release = next_end


def _next_end(frame: Frame, job: Job, visit: Visit, later_end: Linear) -> Linear:
    """The end of the first step that the job makes from this visit on."""
    if job.lot.must_visit(visit.stage) or visit is job.visits[-1]:
        return visit.end
    model, origin = frame.model, because("hold", visit.name)
    end = frame.time(f"{visit.name} or later end")
    model.add(end >= visit.end, origin)
    model.add(end <= later_end, origin)
    model.add(end <= visit.end, origin, when=[visit.present])
    model.add(end >= later_end, origin, when=[1 - visit.present])
    return end


def earliest_starts(frame: Frame) -> None:
    """An order's `from`, and all else that is known to come before a step on each unit."""
    for visit in frame.visits():
        heads = {
            unit: [frame.grid.up(passage.node.head) for passage in passages]
            for unit, passages in visit.passages.items()
        }
        least = min(map(min, heads.values()))
        later = (_weighted(visit, u, [head - least for head in heads[u]]) for u in heads)
        earliest = least * visit.present + total(later)
        frame.model.add(visit.start >= earliest, because("earliest start", visit.name))


def deadlines(frame: Frame) -> None:
    for job in frame.jobs:
        if job.lot.order and (deadline := job.lot.order.deadline):
            in_time = job.visits[-1].end <= frame.grid.down(deadline.seconds)
            origin = because("deadline", job.name, deadline.span)
            frame.model.add(in_time, origin, when=[job.present])
            for visit in job.visits if deadline.latest_start < deadline.seconds else ():
                if visit.may_take_no_time and not visit.kept:
                    in_time = visit.start <= frame.grid.down(deadline.latest_start)
                    frame.model.add(in_time, origin, when=[visit.present])
