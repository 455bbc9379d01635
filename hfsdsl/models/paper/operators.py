"""The paper's equations for operators: 47 to 50 at the reactors, and 51 to 55 at the packers."""

from collections import defaultdict
from itertools import permutations

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.paper.variables import Line, equation, pool_of


def one_batch_at_a_time(line: Line) -> None:
    """Equations 47 and 51."""
    for i, later, j, earlier in line.pairs():
        for name in later.by:
            apart = 3 - line.follows[later, earlier] - later.by[name] - earlier.by[name]
            origin = equation(47 if later is i.reactor else 51, i.name, j.name, name)
            line.at_least(later.start, earlier.end, origin, apart)


def crew_sizes(line: Line) -> None:
    """Equations 48, 52 and 53."""
    for job, visit in line.visits():
        sizes = [(line.plant.units[name].crew_sizes, on) for name, on in visit.on.items()]
        fewest, most = (total(each[end] * on for each, on in sizes) for end in (0, -1))
        numbers = (48, 48) if visit is job.reactor else (52, 53)
        line.model.add(visit.crew >= fewest, equation(numbers[0], job.name))
        line.model.add(visit.crew <= most, equation(numbers[1], job.name))


def balance(line: Line) -> None:
    """Equations 49 and 54, for every pair of operators; as printed, only for neighbours."""
    blocks = defaultdict(list)
    for job, visit in line.visits():
        if pool := pool_of(line.plant, visit.stage):
            blocks[pool, job.lot.order.block, 49 if visit is job.reactor else 54].append(visit)
    for (pool, block, number), visits in blocks.items():
        members = line.plant.balanced_members(pool, block)
        steps = {name: total(visit.by[name] for visit in visits) for name in members}
        for one, other in permutations(members, 2):
            line.pulse()
            line.model.add(steps[one] <= steps[other] + 1, equation(number, one, other))


def working_hours(line: Line) -> None:
    """Equations 50 and 55, and their mirror image for `until`. As printed, 55 omits an operator."""
    for job, visit in line.visits():
        for name, works in visit.by.items():
            arrives = line.grid.up(line.problem.operator_from(name))
            origin = equation(50 if visit is job.reactor else 55, job.name, name)
            line.model.add(visit.start >= arrives * works, origin)
            if leaves := line.plant.operators[name].available_until:
                limit = Linear(constant=line.grid.down(leaves.seconds))
                line.at_least(limit, visit.end, origin, 1 - works)
