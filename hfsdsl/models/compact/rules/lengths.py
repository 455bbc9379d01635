"""Model II's rules for how long a step advances, and when it therefore ends."""

from collections import defaultdict
from fractions import Fraction
from math import lcm

from hfsdsl.algebra.linear import ONE, Linear, total
from hfsdsl.models.compact.arithmetic import only_if, rounded_up
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.time.progress import advance, begin
from hfsdsl.models.compact.variables import Job, Visit
from hfsdsl.plant.ir import Formula


def lengths(context: ModelContext) -> None:
    """Equations 20 to 25, as equalities. A transfer is the first part of the later step."""
    for job in context.jobs:
        context.pulse()
        for visit in job.visits:
            if visit.link.transfer:
                _add_transfer(context, job, visit, visit.link.transfer)
            if not visit.kept:
                visit.times = {unit: _time_on(context, job, visit, unit) for unit in visit.on}
                length = total(visit.times.values()) + visit.transfer
                context.model.add(visit.length.equals(length), because("time", visit.name))


def hours(context: ModelContext) -> None:
    """A step starts in its open hours, and ends when it has advanced for its length."""
    for visit in (visit for visit in context.visits() if not visit.kept):
        alike = defaultdict(list)
        for unit in visit.on:
            on_unit = context.plant.availability.on(unit)
            alike[on_unit.opens, on_unit.runs].append(unit)
        visit.progress = [
            begin(context, f"{visit.name} on {units[0]}", visit.start, *kind, visit.on_any(units))
            for kind, units in alike.items()
        ]
        if not all(runs.is_whole for _, runs in alike):
            advance(context, visit.work, visit.length, visit.progress, visit.may_take_no_time)


def _add_transfer(context: ModelContext, job: Job, visit: Visit, formula: Formula) -> None:
    name = f"{visit.name} transfer"
    ticks = _transfer_ticks(context, name, job, formula)
    for later, follows in job.next_steps(context.model, visit):
        later.transfer += only_if(context.model, f"{name} to {later.name}", ticks, follows)


def _transfer_ticks(context: ModelContext, name: str, job: Job, formula: Formula) -> Linear:
    sizes = [each.network.size for each in job.group.timed_networks]
    if formula.needs_amount and any(size and not size.is_fixed for size in sizes):
        grid = context.grid
        parts = [(formula.fixed, ONE), (formula.per_amount * grid.grain, job.mass)]
        return rounded_up(context.model, name, [(w / grid.tick, part) for w, part in parts])
    ticks = [context.grid.up(formula.seconds(size.low if size else None, 0)) for size in sizes]
    if len(set(ticks)) == 1:
        return Linear(constant=ticks[0])
    return total(
        n * job.flow.of_size(each) for n, each in zip(ticks, job.group.timed_networks, strict=True)
    )


def _time_on(context: ModelContext, job: Job, visit: Visit, name: str) -> Linear:
    unit, passages = context.plant.units[name], visit.passages[name]
    formula, fewest = unit.time[visit.product], unit.crew_sizes[0]
    per_operator = formula.per_operator / context.grid.tick if len(unit.crew_sizes) > 1 else 0
    sizes = [passage.timed_network.network.size for passage in passages]
    if all(len(set(passage.node.time)) == 1 for passage in passages):
        return visit.weighted(name, [context.grid.up(p.node.time[0]) for p in passages])
    if per_operator.denominator == 1 and not (
        formula.needs_amount and any(size and not size.is_fixed for size in sizes)
    ):
        ticks = [
            context.grid.up(formula.seconds(size.low if size else None, fewest)) for size in sizes
        ]
        return visit.weighted(name, ticks) + int(per_operator) * visit.extra_crew[name]
    return _rounded_time(context, job, visit, name)


def _rounded_time(context: ModelContext, job: Job, visit: Visit, name: str) -> Linear:
    """The formula, rounded up to a tick, where that rounding depends on a decision."""
    model, grid, on = context.model, context.grid, visit.on[name]
    formula, passages = context.plant.units[name].time[visit.product], visit.passages[name]
    parts = (formula.fixed, formula.per_amount * grid.grain, formula.per_operator)
    scale = lcm(*(part.denominator for part in parts))
    fixed, per_grain, per_operator = (int(part * scale) for part in parts)
    loads = _loads(context, job, f"{visit.name} loads on {name}", formula.load)
    exact = fixed * loads + per_grain * job.mass + per_operator * visit.crew[name]
    longest = grid.up(max(passage.node.time[1] for passage in passages))
    length = model.integer(f"{visit.name} length on {name}", 0, longest)
    origin = because("time", visit.name, context.plant.units[name].span)
    model.add(length <= longest * on, origin)
    model.add(length >= visit.weighted(name, [grid.down(p.node.time[0]) for p in passages]), origin)
    model.add(length * scale * grid.tick >= exact, origin, when=[on])
    model.add((length - 1) * scale * grid.tick <= exact - 1, origin, when=[on])
    return length


def _loads(context: ModelContext, job: Job, name: str, load: Fraction | None) -> Linear:
    if load is None:
        return ONE
    return rounded_up(context.model, name, [(context.grid.grain / load, job.mass)])
