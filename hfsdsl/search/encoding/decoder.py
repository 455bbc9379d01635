"""From a shop's timetable to a plan."""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count

from hfsdsl.plant import measure
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step
from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.kernels import shop as records
from hfsdsl.search.kernels.shop import NOTHING
from hfsdsl.search.rostering.crews import name_crews

Crews = dict[int, list[str]]  # by the owner of a booking


def plan_of(encoded: EncodedProblem) -> Plan | None:
    """None if the timetable has a fault, or if its operators cannot be balanced."""
    if encoded.shop.values[0] > 0:
        return None
    problem = encoded.problem
    plan = _draft(encoded, _crews(encoded))
    whole = problem.done + plan
    if any(measure.shortfall(rule, problem.plant, whole) for rule in problem.plant.requirements):
        return None
    is_balanced = any(pool.balanced for pool in problem.plant.pools.values())
    return name_crews(problem, plan) if is_balanced else plan


def _crews(encoded: EncodedProblem) -> Crews:
    """In order of start, a booking takes those of its team who are free and have done least."""
    crews: Crews = defaultdict(list)
    for team, members in zip(encoded.shop.teams, encoded.members, strict=True):
        free = {name: encoded.problem.operator_from(name) for name in members}
        steps_made: Counter[str] = Counter()
        bookings = zip(
            team.starts, team.ends, team.heads, team.owners, range(team.count), strict=False
        )
        for start, end, heads, owner, _ in sorted(bookings):
            idle = sorted(
                (name for name in members if free[name] <= start), key=steps_made.__getitem__
            )
            crews[owner] += (idle + [UNNAMED] * heads)[:heads]
            free.update(dict.fromkeys(idle[:heads], end))
            steps_made.update(idle[:heads])
    return crews


def _draft(encoded: EncodedProblem, crews: Crews) -> Plan:
    problem, shop = encoded.problem, encoded.shop
    units = list(problem.plant.units.values())
    routes = defaultdict(list)
    for _, step in zip(range(shop.depth), shop.placed, strict=False):
        unit = units[step.node.unit.index]
        setup = _setup(encoded, step, unit.name, crews)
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
        job, order = shop.jobs[index], encoded.orders[index]
        name = next(name for n in numbers[order] if (name := f"{order}/{n}") not in taken)
        kg = Fraction(job.mass, shop.kilogram) if job.mass else None
        batches.append(Batch(name, order, encoded.products[job.product], kg, tuple(steps)))
    return tuple(batches)


def _setup(encoded: EncodedProblem, step: records.Step, unit: str, crews: Crews) -> Setup | None:
    if step.setup:
        crew = tuple(crews.get(2 * step.index + 1, ()))
        return Setup(step.setup_start, step.setup_start + step.setup, crew)
    if step.node.unit.prepared == step.product and step.before.product == NOTHING:
        prepared = encoded.problem.unit_state(unit).prepared
        return prepared[1] if prepared else None
    return None
