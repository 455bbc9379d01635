"""From a shop's timetable to a plan."""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import count

from hfsdsl.plant import ir, measure
from hfsdsl.plant.concepts.duties import staffed
from hfsdsl.plant.schedule import UNNAMED, Batch, Duty, Plan, Setup, Step
from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.kernels.records import shop as records
from hfsdsl.search.kernels.records.shop import NOTHING
from hfsdsl.search.rostering.crews import name_crews

# By step, and whether its setup is meant: the line, the start, the end and the person of each duty.
Crews = dict[tuple[int, bool], list[tuple[int, int, int, str]]]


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
    shop, crews = encoded.shop, Crews()
    free = {name: encoded.problem.operator_from(name) for team in encoded.members for name in team}
    steps_made: Counter[str] = Counter()
    bookings = [booking for _, booking in zip(range(shop.booked), shop.bookings, strict=False)]
    for booking in sorted(bookings, key=lambda booking: (booking.start, booking.end)):
        start, end, heads, crew = booking.start, booking.end, booking.heads, booking.crew
        members = encoded.members[booking.seat.team.index]
        idle = [name for name in members if free[name] <= start or len(members) == 1]
        names = (sorted(idle, key=steps_made.__getitem__) + [UNNAMED] * heads)[:heads]
        duties = crews.setdefault((booking.step, crew.is_setup), [])
        duties += [(crew.line, start, end, name) for name in names]
        free.update(dict.fromkeys(names, end))
        steps_made.update(names)
    return crews


def _draft(encoded: EncodedProblem, crews: Crews) -> Plan:
    problem, shop = encoded.problem, encoded.shop
    units = list(problem.plant.units.values())
    routes = defaultdict(list)
    for _, step in zip(range(shop.depth), shop.placed, strict=False):
        unit, start, end = units[step.node.unit.index], step.start, step.end
        setup = _setup(encoded, step, unit, crews)
        crew, duties = _staffed(crews.get((step.index, False), []), unit.crews, start, end)
        timed = Step(unit.stage, unit.name, start, end, step.release, crew, setup, duties)
        routes[step.job.index].append(timed)
    batches = []
    for index, batch in enumerate(problem.under_way):
        latest = replace(batch.steps[-1], release=shop.jobs[index].origin.release)
        batches.append(replace(batch, steps=(*batch.steps[:-1], latest, *routes.pop(index))))
    taken = {batch.name for batch in problem.earlier + problem.done} | set(encoded.names.values())
    order_names = list(encoded.records)
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    for index, steps in sorted(routes.items(), key=lambda route: route[1][0].start):
        job = shop.jobs[index]
        product, served = encoded.products[job.product], range(job.serving_count)
        grain = (
            problem.plant.yield_of(product) / (encoded.kilogram * job.order.grains) if served else 0
        )
        servings = (shop.servings[job.first_serving + number] for number in served)
        serves = tuple((order_names[s.order.index], s.amount * Fraction(grain)) for s in servings)
        order = serves[0][0] if serves else encoded.orders[index]
        unused = (name for n in numbers[order] if (name := f"{order}/{n}") not in taken)
        name = encoded.names.get(index) or next(unused)
        kg = Fraction(job.mass, encoded.kilogram) if job.mass else None
        batches.append(Batch(name, order, product, kg, tuple(steps), serves))
    return tuple(batches)


def _setup(
    encoded: EncodedProblem, step: records.Step, unit: ir.Unit, crews: Crews
) -> Setup | None:
    if step.setup:
        start, end = step.setup_start, step.setup_end
        rules = (unit.setup_crew,) if unit.setup_crew else ()
        return Setup(start, end, *_staffed(crews.get((step.index, True), []), rules, start, end))
    if step.node.unit.prepared == step.product and step.before.product == NOTHING:
        prepared = encoded.problem.unit_state(unit.name).prepared
        return prepared[1] if prepared else None
    return None


def _staffed(
    booked: list[tuple[int, int, int, str]], rules: tuple[ir.Crew, ...], start: int, end: int
) -> tuple[tuple[str, ...], tuple[Duty, ...]]:
    """Work of no length was booked for a second."""
    duties = [
        Duty(name, first, min(last, end), rules[line].share, line)
        for line, first, last, name in sorted(booked, key=lambda duty: duty[:2])
    ]
    return staffed(duties, start, end)
