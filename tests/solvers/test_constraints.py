"""Every back end, natively or through rows, agrees with enumeration on the richer constraints."""

import random
from functools import cache
from itertools import combinations, permutations, product

import pytest

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import (
    Cumulative,
    Implication,
    Interval,
    Model,
    NoOverlap,
    Origin,
    Path,
    Row,
    Task,
)
from tests.support.solving import optimal_values

RULE = Origin("rule")


def holds(constraint, values):
    def of(expression):
        return expression.value(values)

    match constraint:
        case Row() | Implication():
            test = constraint.comparison
            body = of(Linear(test.terms))
            met = (test.low is None or test.low <= body) and (
                test.high is None or body <= test.high
            )
            return met or not all(map(of, getattr(constraint, "conditions", ())))
        case NoOverlap():
            there = {n: t.interval for n, t in enumerate(constraint.tasks) if of(t.present)}

            def leads(i, j):
                room = of(there[j].start) - of(there[i].end)
                return room >= constraint.gaps.get((i, j), 0) and (j, i) not in constraint.ordered

            return all(leads(i, j) or leads(j, i) for i, j in combinations(there, 2))
        case Cumulative():
            work = [
                (of(interval.start), of(interval.end), of(demand))
                for interval, demand in zip(constraint.intervals, constraint.demands, strict=True)
            ]
            loads = (sum(d for start, end, d in work if start <= t < end) for t, _, _ in work)
            return max(loads) <= constraint.capacity
        case Path():
            there = [node for node, present in enumerate(constraint.present) if of(present)]
            chosen = {arc for arc, condition in constraint.arcs.items() if of(condition)}
            walks = (zip((None, *way), (*way, None), strict=True) for way in permutations(there))
            return chosen in map(set, walks) if there else not chosen


def machine(model, chance, *, shortest):
    """Three intervals, whose ends and conditions take every form that a model may give them."""
    a, b, extra = (model.binary(name) for name in ("a", "b", "extra"))
    model.add(a + b <= 1, RULE)
    tasks = []
    for name in "xyz":
        start = model.integer(name, 0, 6) + chance.choice([ZERO, ONE, extra])
        length = chance.randint(shortest, 2)
        end = start + length + chance.choice([ZERO, 2 * a, extra])
        present = chance.choice([ONE, ONE, ONE, ZERO, a, 1 - a, a + b, 1 - a - b])
        tasks.append(Task(Interval(name, start, end), present, length))
    model.add(tasks[0].interval.start >= 2, RULE, when=[a + b, 1 - extra])
    ends = total(chance.randint(1, 4) * task.interval.end for task in tasks)
    model.objective = ends - total(chance.randint(0, 6) * x for x in (a, b, extra))
    return tasks


def no_overlap(model, chance):
    tasks = machine(model, chance, shortest=0)
    pairs = list(permutations(range(3), 2))
    gaps = {pair: chance.randint(0, 3) for pair in pairs} if chance.random() < 0.7 else {}
    ordered = frozenset(chance.sample(pairs, chance.randrange(2)))
    return NoOverlap(tuple(tasks), RULE, gaps, ordered)


def cumulative(model, chance):
    tasks = machine(model, chance, shortest=1)
    demands = [chance.randint(1, 2) * t.present + chance.choice(tasks).present for t in tasks]
    return Cumulative(tuple(task.interval for task in tasks), tuple(demands), 3, RULE)


def path(model, chance):
    present = tuple(chance.choice([ONE, model.binary("node")]) for _ in range(3))
    pairs = chance.sample(list(permutations([None, 0, 1, 2], 2)), 8)
    arcs = {pair: model.binary("arc") for pair in pairs}
    model.objective = total(chance.randint(-4, 6) * x for x in (*present, *arcs.values()))
    return Path(present, arcs, RULE)


@cache
def solved_by_enumeration(kind, seed):
    model = Model("random")
    model.constraints.append(kind(model, random.Random(seed)))
    points = product(*(range(v.low, v.high + 1) for v in model.variables))
    ranked = sorted(points, key=model.objective.value)
    best = next((p for p in ranked if all(holds(c, p) for c in model.constraints)), None)
    if seed % 2 and best:
        model.start = dict(enumerate(best))
    return model, best


@pytest.mark.parametrize("kind", [no_overlap, cumulative, path])
def test_random_models_have_the_enumerated_optimum(solver, kind):
    for seed in range(30):
        model, best = solved_by_enumeration(kind, seed)
        values = optimal_values(model, solver)
        assert (values is None) == (best is None), seed
        if values is not None:
            whole = [round(value) for value in values]
            assert all(holds(constraint, whole) for constraint in model.constraints), seed
            assert model.objective.value(whole) == model.objective.value(best), seed
