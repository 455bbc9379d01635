"""Finds an objective that gets better without limit as work is put off.

A *delay* puts off some batches, each from one of its steps onwards, by the same ever longer time.
Far enough out, each expression changes at a steady rate: its slope. The objective is unbounded if
a delay has a negative slope on one level, and no positive one on an earlier level or a requirement.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations, islice
from math import inf

from hfsdsl.language.checks.delay_limits import DelayGroup, batch_groups, closes_for_good, is_pinned
from hfsdsl.language.checks.routes import ProductRoutes
from hfsdsl.language.diagnostics.findings import Findings
from hfsdsl.language.semantics.objective import Level, culprit
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.concepts.routes import Network
from hfsdsl.plant.expressions import Expression, Kind, Term
from hfsdsl.plant.ir import Hold, Plant

MOST_TRIES = 64
_SUMS = (Kind.SUM, Kind.WAITING)

# A unit, whether the work and the release are put off, and whether the wait after it grows.
Step = tuple[str, bool, bool, bool]
Event = tuple[str, str, bool]  # a unit, the name of an event on it, and whether it is put off


@dataclass(frozen=True)
class _Try:
    """Terms of which no event may move, and terms of which every event must."""

    still: tuple[Term, ...]
    moved: tuple[Term, ...]


def check_delays(
    plant: Plant, routes: ProductRoutes, levels: Sequence[Level], findings: Findings
) -> None:
    guards = [requirement.expression for requirement in plant.requirements]
    guards += [_negated(r.expression) for r in plant.requirements if r.is_equality]
    for level in levels:
        expression = level.expression
        if _gains_from_delay(expression) and _is_unbounded(plant, routes, expression, guards):
            rewards = [(w, term) for w, term in expression.terms if term.is_timed and w < 0]
            weight, term = min(rewards, key=lambda reward: reward[1].kind is Kind.MIN)
            node = culprit(level.pieces, term, weight)
            message = f"the later {node.text} is, the better this objective gets, without limit"
            hint = "put `makespan then` before it, or give the orders a `deadline`"
            findings.error("unbounded", message, node.span, hint)
            return
        guards.append(expression)


def _gains_from_delay(expression: Expression) -> bool:
    """Waiting and earliness do not count: they stop at zero."""
    return any(term.is_timed and weight < 0 for weight, term in expression.terms)


def _negated(expression: Expression) -> Expression:
    return Expression(tuple((-weight, term) for weight, term in expression.terms))


def _is_unbounded(
    plant: Plant, routes: ProductRoutes, goal: Expression, guards: list[Expression]
) -> bool:
    terms = [term for expression in (goal, *guards) for _, term in expression.terms]
    groups = {each: _likeness(plant, routes, each, terms) for each in batch_groups(plant, routes)}
    # A guard that no delay can improve allows none of its terms to move.
    fixed = tuple(
        term for guard in guards if not _gains_from_delay(guard) for _, term in guard.terms
    )
    for attempt in islice(_tries(goal, fixed), MOST_TRIES):
        found: dict[object, list[Event]] = {}
        for group, likeness in groups.items():
            if likeness not in found:
                found[likeness] = _cheapest(plant, routes[group.product], group, goal, attempt)
        delay = [(group, found[likeness]) for group, likeness in groups.items()]
        if _slope(goal, delay) < 0 and all(_slope(guard, delay) <= 0 for guard in guards):
            return True
    return False


def _likeness(plant: Plant, routes: ProductRoutes, group: DelayGroup, terms: list[Term]) -> object:
    """Equal for groups whose best delay is the same."""
    one_of_each_stage = (unit for stage in plant.stages for unit in stage.units[:1])
    return (
        replace(group, product=""),
        id(routes[group.product]),
        *(link(plant, group.product, unit).most is None for unit in one_of_each_stage),
        *(term.products is None or group.product in term.products for term in terms),
    )


def _tries(goal: Expression, fixed: tuple[Term, ...]) -> Iterator[_Try]:
    """A max costs, and a min pays, once for the whole plan. So each is tried both ways."""
    whole = [term for _, term in goal.terms if term.kind in (Kind.MAX, Kind.MIN)]
    mins = tuple(term for term in whole if term.kind is Kind.MIN)
    yield _Try(fixed, mins)
    yield _Try(fixed, (*mins, Term(Kind.MIN, "start")))
    for size in range(len(whole) + 1):
        for chosen in combinations(whole, size):
            still = tuple(term for term in chosen if term.kind is Kind.MAX)
            yield _Try(fixed + still, tuple(term for term in chosen if term.kind is Kind.MIN))


def _cheapest(
    plant: Plant, routes: Sequence[Network], group: DelayGroup, goal: Expression, attempt: _Try
) -> list[Event]:
    """The route, and the step on it from which to delay, that is best for the goal."""
    product = group.product
    guards_lateness = any(term.kind is Kind.TARDINESS for term in attempt.still)
    must_stay = group.has_deadline or (group.has_due and guards_lateness)
    lateness = sum(w for w, term in goal.terms if term.kind is Kind.TARDINESS) * group.weight
    sums = [(float(weight), term) for weight, term in goal.terms if term.kind in _SUMS]

    @cache
    def cost(step: Step) -> float:
        total = 0.0
        for unit, name, is_moved in _events(step):
            barred = attempt.still if is_moved else attempt.moved
            if any(_holds(term, product, unit, name) for term in barred):
                return inf
            total += is_moved * sum(w for w, term in sums if _holds(term, product, unit, name))
        return group.count * total

    best: list[tuple[float, list[Step]]] = []
    for network in routes:
        # For a unit, and whether its step is put off: the cheapest rest of the route.
        rest: dict[tuple[str | None, bool], tuple[float, list[Step]]] = {
            (None, False): (0.0, []),
            (None, True): (float(lateness * group.has_due), []),
        }
        for unit in reversed(list(network.onward)):
            stays = must_stay or is_pinned(plant, group, network, unit)
            for is_moved in (False,) if stays else (False, True):
                options = [
                    (rest[onward][0] + cost(step), [step, *rest[onward][1]])
                    for onward, step in _moves(plant, product, network, unit, is_moved)
                    if onward in rest
                ]
                if options:
                    rest[unit, is_moved] = min(options)
        best += (found for (unit, _), found in rest.items() if unit in network.firsts)
    return [event for step in min(best, default=(0, []))[1] for event in _events(step)]


def _events(step: Step) -> list[Event]:
    unit, is_moved, is_held, waits = step
    moves = {"start": is_moved, "end": is_moved, "release": is_held, "wait": waits}
    return [(unit, *move) for move in moves.items()]


def _moves(
    plant: Plant, product: str, network: Network, name: str, is_moved: bool
) -> Iterator[tuple[tuple[str | None, bool], Step]]:
    """Where a batch can go next, whether that step is put off, and this step."""
    unit, stage = plant.units[name], plant.stage_of(name)
    if is_moved and closes_for_good(plant, unit):
        return
    for onward in network.onward[name]:
        may_wait = onward is not None and link(plant, product, name).most is None
        for next_is_moved in {is_moved, is_moved or may_wait}:
            is_held = is_moved if stage.hold is Hold.NONE else next_is_moved
            if not (is_held and unit.available_until):
                yield (onward, next_is_moved), (name, is_moved, is_held, next_is_moved > is_moved)


def _holds(term: Term, product: str, unit: str, event: str) -> bool:
    measured = "wait" if term.kind is Kind.WAITING else term.is_timed and term.event
    return measured == event and term.matches(unit, product)


def _slope(expression: Expression, delay: Sequence[tuple[DelayGroup, list[Event]]]) -> Fraction:
    slope = Fraction(0)
    for weight, term in expression.terms:
        matched = [
            (group.count, is_moved)
            for group, events in delay
            for unit, event, is_moved in events
            if _holds(term, group.product, unit, event)
        ]
        moved = [count for count, is_moved in matched if is_moved]
        if term.kind is Kind.TARDINESS:
            late = (g for g, events in delay if g.has_due and any(event[2] for event in events))
            slope += weight * sum(group.weight for group in late)
        elif term.kind in _SUMS:
            slope += weight * sum(moved)
        elif moved and (term.kind is Kind.MAX or len(moved) == len(matched)):
            slope += weight
    return slope
