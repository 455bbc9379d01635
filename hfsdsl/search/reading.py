"""From a shop's timetable to a plan."""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count

from hfsdsl.plant import measure
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step
from hfsdsl.search.kernels import shop as records
from hfsdsl.search.kernels.shop import NOTHING
from hfsdsl.search.layout import Layout
from hfsdsl.search.naming import name_crews

Crews = dict[int, list[str]]  # by the owner of a booking


def plan_of(layout: Layout) -> Plan | None:
    """None if the timetable has a fault, or if its operators cannot be balanced."""
    if layout.shop.values[0] > 0:
        return None
    problem = layout.problem
    plan = _draft(layout, _crews(layout))
    whole = problem.done + plan
    if any(measure.shortfall(rule, problem.plant, whole) for rule in problem.plant.requirements):
        return None
    is_balanced = any(pool.balanced for pool in problem.plant.pools.values())
    return name_crews(problem, plan) if is_balanced else plan


def _crews(layout: Layout) -> Crews:
    """In order of start, a booking takes those of its team who are free and have done least."""
    crews: Crews = defaultdict(list)
    for team, members in zip(layout.shop.teams, layout.members, strict=True):
        free = {name: layout.problem.operator_from(name) for name in members}
        turns: Counter[str] = Counter()
        bookings = zip(
            team.starts, team.ends, team.heads, team.owners, range(team.count), strict=False
        )
        for start, end, heads, owner, _ in sorted(bookings):
            idle = sorted((name for name in members if free[name] <= start), key=turns.__getitem__)
            crews[owner] += (idle + [UNNAMED] * heads)[:heads]
            free.update(dict.fromkeys(idle[:heads], end))
            turns.update(idle[:heads])
    return crews


def _draft(layout: Layout, crews: Crews) -> Plan:
    problem, shop = layout.problem, layout.shop
    units = list(problem.plant.units.values())
    routes = defaultdict(list)
    for _, step in zip(range(shop.depth), shop.placed, strict=False):
        unit = units[step.stop.unit.index]
        setup = _setup(layout, step, unit.name, crews)
        crew = tuple(crews.get(2 * step.index, ()))
        timed = Step(unit.stage, unit.name, step.start, step.end, step.release, crew, setup)
        routes[step.job.index].append(timed)
    batches = []
    for index, batch in enumerate(problem.under_way):
        latest = replace(batch.steps[-1], release=shop.jobs[index].origin.release)
        batches.append(replace(batch, steps=(*batch.steps[:-1], latest, *routes.pop(index))))
    taken = {batch.name for batch in problem.done + problem.under_way}
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    for index, steps in sorted(routes.items(), key=lambda route: route[1][0].start):
        job, order = shop.jobs[index], layout.orders[index]
        name = next(name for n in numbers[order] if (name := f"{order}/{n}") not in taken)
        kg = Fraction(job.mass, shop.kilogram) if job.mass else None
        batches.append(Batch(name, order, layout.products[job.product], kg, tuple(steps)))
    return tuple(batches)


def _setup(layout: Layout, step: records.Step, unit: str, crews: Crews) -> Setup | None:
    if step.setup:
        crew = tuple(crews.get(2 * step.index + 1, ()))
        return Setup(step.setup_start, step.setup_start + step.setup, crew)
    if step.stop.unit.prepared == step.product and step.before.product == NOTHING:
        prepared = layout.problem.unit_state(unit).prepared
        return prepared[1] if prepared else None
    return None
