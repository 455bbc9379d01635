"""The paper's equations for operators: 47 to 50 at the reactors, and 51 to 55 at the packers."""

from collections import defaultdict
from itertools import permutations

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.models.paper.variables import PaperContext, equation, pool_of


def one_batch_at_a_time(context: PaperContext) -> None:
    """Equations 47 and 51."""
    for i, later, j, earlier in context.pairs():
        for name in later.by:
            apart = 3 - context.follows[later, earlier] - later.by[name] - earlier.by[name]
            origin = equation(47 if later is i.reactor else 51, i.name, j.name, name)
            context.at_least(later.start, earlier.end, origin, apart)


def crew_sizes(context: PaperContext) -> None:
    """Equations 48, 52 and 53."""
    for job, visit in context.visits():
        sizes = [(context.plant.units[name].crew_sizes, on) for name, on in visit.on.items()]
        fewest, most = (total(each[end] * on for each, on in sizes) for end in (0, -1))
        numbers = (48, 48) if visit is job.reactor else (52, 53)
        context.model.add(visit.crew >= fewest, equation(numbers[0], job.name))
        context.model.add(visit.crew <= most, equation(numbers[1], job.name))


def balance(context: PaperContext) -> None:
    """Equations 49 and 54, for every pair of operators; as printed, only for neighbours."""
    blocks = defaultdict(list)
    for job, visit in context.visits():
        if pool := pool_of(context.plant, visit.stage):
            blocks[pool, job.lot.order.block, 49 if visit is job.reactor else 54].append(visit)
    for (pool, block, number), visits in blocks.items():
        members = context.plant.balanced_members(pool, block)
        steps = {name: total(visit.by[name] for visit in visits) for name in members}
        for one, other in permutations(members, 2):
            context.pulse()
            context.model.add(steps[one] <= steps[other] + 1, equation(number, one, other))


def working_hours(context: PaperContext) -> None:
    """Equations 50 and 55, and their mirror image for `until`. As printed, 55 omits an operator."""
    for job, visit in context.visits():
        for name, works in visit.by.items():
            arrives = context.grid.up(context.problem.operator_from(name))
            origin = equation(50 if visit is job.reactor else 55, job.name, name)
            context.model.add(visit.start >= arrives * works, origin)
            if leaves := context.plant.operators[name].available_until:
                limit = Linear(constant=context.grid.down(leaves.seconds))
                context.at_least(limit, visit.end, origin, 1 - works)
