"""The paper's equations for routes, times and sequences."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, product
from math import ceil

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.paper.variables import Job, PaperContext, Visit, equation
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.concepts.routes import next_units


def assignment(context: PaperContext) -> None:
    """Equations 4 to 6, which the paper states for Model I only."""
    for job, visit in context.visits():
        origin = equation(_number(visit, 4, 5, 6), job.name)
        context.model.add(visit.used <= 1 if visit is job.tank else visit.used.equals(1), origin)


def reactor_release(context: PaperContext) -> None:
    """Equations 14 and 15. As printed, 15 multiplies a time by a binary."""
    for job in context.jobs:
        if job.tank:
            context.model.add(job.reactor_release >= job.tank.end, equation(14, job.name))
        context.at_least(job.reactor_release, job.packer.end, equation(15, job.name), job.uses_tank)


def compatibility(context: PaperContext) -> None:
    """Equations 16 to 18. Their rows for compatible pairs always hold, and are left out."""
    for job in context.jobs:
        context.pulse()
        if job.tank:
            _only_along_pipes(context, job, job.reactor, job.tank, 16, bypass=Linear())
            _only_along_pipes(context, job, job.tank, job.packer, 17, bypass=Linear())
        _only_along_pipes(context, job, job.reactor, job.packer, 18, bypass=job.uses_tank)


def _only_along_pipes(
    context: PaperContext, job: Job, source: Visit, target: Visit, number: int, bypass: Linear
) -> None:
    for one, leaves in source.on.items():
        accepts = job.product in context.plant.units[one].time
        onward = set(next_units(context.plant, job.product, one) if accepts else ())
        for other, enters in target.on.items():
            origin = equation(number, job.name, one, other)
            if source is job.reactor and not _can_take(context, job, one, other):
                context.model.add(leaves + enters <= 1, origin)
            elif other not in onward:
                context.model.add(leaves + enters <= 1 + bypass, origin)


def _can_take(context: PaperContext, job: Job, reactor: str, name: str) -> bool:
    """Whether the mass that a reactor makes suits a unit, and the reactor itself."""
    mass, units = context.mass(job, reactor), context.plant.units
    if mass is not None:
        return mass <= units[name].capacity.get(job.product, mass)
    formulas = (units[each].time.get(job.product) for each in (reactor, name))
    return job.lot.amount is None and not any(
        formula and formula.per_amount for formula in formulas
    )


def demand(context: PaperContext) -> None:
    """Equation 19. A batch's product is known here, so its product of binaries is linear."""
    made = defaultdict(list)
    for job in context.jobs:
        for reactor, on in job.reactor.on.items():
            made[job.lot.order.name].append((context.mass(job, reactor) or Fraction(0), on))
    for lot in context.problem.lots:
        if lot.amount is not None:
            batches = made[lot.order.name]
            grain = common_step(mass for mass, _ in batches)
            grains = total(int(mass / grain) * on for mass, on in batches)
            context.model.add(grains >= ceil(lot.amount / grain), equation(19, lot.order.name))


def processing_times(context: PaperContext) -> None:
    """Equations 20 to 25: lower limits only. `decode` makes the durations exact."""
    tick = context.grid.tick
    for job, visit in context.visits():
        for reactor, name in product(job.reactor.on, visit.on):
            formula = context.plant.units[name].time.get(job.product)
            if formula is None or (visit is job.reactor and name != reactor):
                continue
            alone = (formula.fixed + formula.per_amount * (context.mass(job, reactor) or 0)) / tick
            # In whole multiples of this denominator, the row rounds the duration up.
            per_operator, parts = (formula.per_operator / tick).as_integer_ratio()
            least = ceil(alone * parts) + per_operator * visit.crew
            elsewhere = 1 - job.reactor.on[reactor] + (0 if name == reactor else 1 - visit.on[name])
            origin = equation(_number(visit, 20, 22, 24), job.name, reactor, name)
            context.at_least(parts * visit.length, least, origin, elsewhere)


def opening_times(context: PaperContext) -> None:
    """Equations 26 to 28. A unit opens once it is set up from the product that it held last."""
    for job, visit in context.visits():
        for name, on in visit.on.items():
            opens = max(sum(context.problem.opening(name, job.product)), job.lot.order.earliest)
            origin = equation(_number(visit, 26, 27, 28), job.name, name)
            context.model.add(visit.start >= context.grid.up(opens) * on, origin)


def closing_times(context: PaperContext) -> None:
    """Equations 29 to 31, for the release, where the paper has the end."""
    for job, visit in context.visits():
        for name, on in visit.on.items():
            if closes := context.plant.units[name].available_until:
                origin = equation(_number(visit, 29, 30, 31), job.name, name)
                limit = Linear(constant=context.grid.down(closes.seconds))
                context.at_least(limit, job.at(visit, "release"), origin, 1 - on)


def precedence(context: PaperContext) -> None:
    """Equations 32 to 40. Those for i = j fix variables that are not made here."""
    for i, later, j, earlier in context.pairs():
        follows, number = context.follows[later, earlier], _number(later, 32, 35, 38)
        context.at_least(later.start, earlier.start, equation(number, i.name, j.name), 1 - follows)
        if i.name < j.name:
            one_way = (follows + context.follows[earlier, later]).equals(1)
            context.model.add(one_way, equation(number + 1, i.name, j.name))


def setups(context: PaperContext) -> None:
    """Equations 41 to 44, once for each i ≠ j, with the setup after the earlier batch's product.

    As printed, 42 is switched off by the later batch's tank, which would let a reactor start a
    batch while it still feeds a packer. It is the earlier batch's tank that frees the reactor.
    """
    for i, later, j, earlier in context.pairs():
        for name in later.on:
            setup = context.grid.up(context.plant.units[name].setups.between(j.product, i.product))
            apart = 3 - context.follows[later, earlier] - later.on[name] - earlier.on[name]
            if earlier is j.reactor:
                if j.tank:
                    origin = equation(41, i.name, j.name, name)
                    context.at_least(later.start, j.tank.end + setup, origin, apart)
                apart += j.uses_tank
            origin = equation(_number(later, 42, 43, 44), i.name, j.name, name)
            context.at_least(later.start, j.packer.end + setup, origin, apart)


def stage_order(context: PaperContext) -> None:
    """Equations 45 and 46, and the horizon."""
    for job in context.jobs:
        for earlier, later in pairwise(job.visits):
            origin = equation(45 if earlier is job.reactor else 46, job.name)
            context.model.add(later.start >= earlier.end, origin)
        context.model.add(job.packer.end <= context.horizon, equation(31, job.name, "horizon"))


def _number(visit: Visit, reactor: int, tank: int, packer: int) -> int:
    return {"r": reactor, "s": tank, "p": packer}[visit.letter]
