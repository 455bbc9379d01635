"""The operator-time that a duty takes."""

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.bounds.crew_loads import least_labour
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.variables import Duty


def labour(context: ModelContext, duty: Duty) -> Linear:
    """Its heads times its length in ticks, whatever the share."""
    model, visit = context.model, duty.visit
    if len(duty.sizes) == 1 and (not duty.is_in_step or len(duty.units) == len(visit.on)):
        return duty.sizes[0] * duty.length
    name = f"{duty.interval.name} {duty.crew.pool}"
    origin, on = because("labour", name), visit.on_any(duty.units)
    chosen = {size: model.binary(f"{name} crew of {size}") for size in duty.sizes}
    model.add(total(chosen.values()).equals(on), origin)
    model.add(total(size * is_so for size, is_so in chosen.items()).equals(duty.heads), origin)
    most = duty.sizes[-1] * model.bounds(duty.length)[1]
    ticks = model.integer(f"{name} labour", 0, most, integral=False)
    least = (
        context.grid.down(least_labour(p.timed_network, p.node, [duty.line]) / duty.crew.share)
        * p.count
        for unit in duty.units
        for p in visit.passages[unit]
    )
    model.add(ticks >= total(least), origin)
    model.add(ticks <= duty.sizes[-1] * duty.length, origin)
    model.add(ticks <= most * on, origin)
    for size, is_size in chosen.items():
        model.add(ticks.equals(size * duty.length), origin, when=[is_size])
    return ticks
