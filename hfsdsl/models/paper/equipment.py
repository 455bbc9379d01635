"""The paper's equations for routes, times and sequences."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, product
from math import ceil

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.paper.variables import Job, Line, Visit, equation
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.routes import next_units


def assignment(line: Line) -> None:
    """Equations 4 to 6, which the paper states for Model I only."""
    for job, visit in line.visits():
        origin = equation(_number(visit, 4, 5, 6), job.name)
        line.model.add(visit.used <= 1 if visit is job.tank else visit.used.equals(1), origin)


def reactor_release(line: Line) -> None:
    """Equations 14 and 15. As printed, 15 multiplies a time by a binary."""
    for job in line.jobs:
        if job.tank:
            line.model.add(job.reactor_release >= job.tank.end, equation(14, job.name))
        line.at_least(job.reactor_release, job.packer.end, equation(15, job.name), job.uses_tank)


def compatibility(line: Line) -> None:
    """Equations 16 to 18. Their rows for compatible pairs always hold, and are left out."""
    for job in line.jobs:
        line.pulse()
        if job.tank:
            _only_along_pipes(line, job, job.reactor, job.tank, 16, bypass=Linear())
            _only_along_pipes(line, job, job.tank, job.packer, 17, bypass=Linear())
        _only_along_pipes(line, job, job.reactor, job.packer, 18, bypass=job.uses_tank)


def _only_along_pipes(
    line: Line, job: Job, source: Visit, target: Visit, number: int, bypass: Linear
) -> None:
    for one, leaves in source.on.items():
        accepts = job.product in line.plant.units[one].time
        onward = set(next_units(line.plant, job.product, one) if accepts else ())
        for other, enters in target.on.items():
            origin = equation(number, job.name, one, other)
            if source is job.reactor and not _can_take(line, job, one, other):
                line.model.add(leaves + enters <= 1, origin)
            elif other not in onward:
                line.model.add(leaves + enters <= 1 + bypass, origin)


def _can_take(line: Line, job: Job, reactor: str, name: str) -> bool:
    """Whether the mass that a reactor makes suits a unit, and the reactor itself."""
    mass, units = line.mass(job, reactor), line.plant.units
    if mass is not None:
        return mass <= units[name].capacity.get(job.product, mass)
    formulas = (units[each].time.get(job.product) for each in (reactor, name))
    return job.lot.amount is None and not any(
        formula and formula.per_amount for formula in formulas
    )


def demand(line: Line) -> None:
    """Equation 19. A batch's product is known here, so its product of binaries is linear."""
    made = defaultdict(list)
    for job in line.jobs:
        for reactor, on in job.reactor.on.items():
            made[job.lot.order.name].append((line.mass(job, reactor) or Fraction(0), on))
    for lot in line.problem.lots:
        if lot.amount is not None:
            batches = made[lot.order.name]
            grain = common_step(mass for mass, _ in batches)
            grains = total(int(mass / grain) * on for mass, on in batches)
            line.model.add(grains >= ceil(lot.amount / grain), equation(19, lot.order.name))


def processing_times(line: Line) -> None:
    """Equations 20 to 25: lower limits only. `decode` makes the durations exact."""
    tick = line.grid.tick
    for job, visit in line.visits():
        for reactor, name in product(job.reactor.on, visit.on):
            formula = line.plant.units[name].time.get(job.product)
            if formula is None or (visit is job.reactor and name != reactor):
                continue
            alone = (formula.fixed + formula.per_amount * (line.mass(job, reactor) or 0)) / tick
            # In whole multiples of this denominator, the row rounds the duration up.
            per_operator, parts = (formula.per_operator / tick).as_integer_ratio()
            least = ceil(alone * parts) + per_operator * visit.crew
            elsewhere = 1 - job.reactor.on[reactor] + (0 if name == reactor else 1 - visit.on[name])
            origin = equation(_number(visit, 20, 22, 24), job.name, reactor, name)
            line.at_least(parts * visit.length, least, origin, elsewhere)


def opening_times(line: Line) -> None:
    """Equations 26 to 28. A unit opens once it is set up from the product that it held last."""
    for job, visit in line.visits():
        for name, on in visit.on.items():
            opens = max(sum(line.problem.opening(name, job.product)), job.lot.order.earliest)
            origin = equation(_number(visit, 26, 27, 28), job.name, name)
            line.model.add(visit.start >= line.grid.up(opens) * on, origin)


def closing_times(line: Line) -> None:
    """Equations 29 to 31, for the release, where the paper has the end."""
    for job, visit in line.visits():
        for name, on in visit.on.items():
            if closes := line.plant.units[name].available_until:
                origin = equation(_number(visit, 29, 30, 31), job.name, name)
                limit = Linear(constant=line.grid.down(closes.seconds))
                line.at_least(limit, job.at(visit, "release"), origin, 1 - on)


def precedence(line: Line) -> None:
    """Equations 32 to 40. Those for i = j fix variables that are not made here."""
    for i, later, j, earlier in line.pairs():
        follows, number = line.follows[later, earlier], _number(later, 32, 35, 38)
        line.at_least(later.start, earlier.start, equation(number, i.name, j.name), 1 - follows)
        if i.name < j.name:
            one_way = (follows + line.follows[earlier, later]).equals(1)
            line.model.add(one_way, equation(number + 1, i.name, j.name))


def setups(line: Line) -> None:
    """Equations 41 to 44, once for each i ≠ j, with the setup after the earlier batch's product.

    As printed, 42 is switched off by the later batch's tank, which would let a reactor start a
    batch while it still feeds a packer. It is the earlier batch's tank that frees the reactor.
    """
    for i, later, j, earlier in line.pairs():
        for name in later.on:
            setup = line.grid.up(line.plant.units[name].setups.between(j.product, i.product))
            apart = 3 - line.follows[later, earlier] - later.on[name] - earlier.on[name]
            if earlier is j.reactor:
                if j.tank:
                    origin = equation(41, i.name, j.name, name)
                    line.at_least(later.start, j.tank.end + setup, origin, apart)
                apart += j.uses_tank
            origin = equation(_number(later, 42, 43, 44), i.name, j.name, name)
            line.at_least(later.start, j.packer.end + setup, origin, apart)


def stage_order(line: Line) -> None:
    """Equations 45 and 46, and the horizon."""
    for job in line.jobs:
        for earlier, later in pairwise(job.visits):
            origin = equation(45 if earlier is job.reactor else 46, job.name)
            line.model.add(later.start >= earlier.end, origin)
        line.model.add(job.packer.end <= line.horizon, equation(31, job.name, "horizon"))


def _number(visit: Visit, reactor: int, tank: int, packer: int) -> int:
    return {"r": reactor, "s": tank, "p": packer}[visit.letter]
