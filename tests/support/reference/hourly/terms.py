"""The terms of objectives and requirements, in sixtieths of their own measure."""

from itertools import pairwise

from hfsdsl.plant.expressions import Kind
from tests.support.reference.hourly.clock import HOUR, whole
from tests.support.reference.hourly.jobs import surplus


def value(clock, expression, jobs, runs, setups=()):
    """While some jobs have no run or setups are missing, no whole plan has a lower value."""
    parts = (w * _term(clock, term, jobs, runs, setups) for w, term in expression.terms)
    return sum(parts, 60 * expression.constant)


def meets(clock, requirement, jobs, runs, setups):
    terms = requirement.expression.terms
    if any(term.kind is Kind.MIN and not _times(clock, term, runs) for _, term in terms):
        return True
    excess = value(clock, requirement.expression, jobs, runs, setups)
    return excess == 0 if requirement.is_equality else excess <= 0


def _matches(term, step):
    return term.matches(step.unit.name, step.job.product)


def _times(clock, term, runs):
    steps = (step for run in runs for step in run.steps if _matches(term, step))
    return [clock.working(getattr(step, term.event)) for step in steps]


def _lateness(clock, jobs, runs):
    """For each order with a due date and a run: its weight, lateness, and whether it is whole."""
    for order in clock.plant.orders:
        ends = [run.end for run in runs if order.name in run.job.orders]
        if order.due and ends:
            is_whole = len(ends) == sum(order.name in job.orders for job in jobs)
            yield order.weight, clock.working(max(ends)) - order.due.seconds, is_whole


def _labour(work):
    return sum(
        size * crew.share * HOUR * len(work.hours[: whole(crew.seconds) or None])
        for crew, size in work.crews
    )


def _term(clock, term, jobs, runs, setups):
    match term.kind:
        case Kind.SUM:
            return sum(_times(clock, term, runs))
        case Kind.MAX:
            return max(_times(clock, term, runs), default=0)
        case Kind.MIN:
            return min(_times(clock, term, runs))
        case Kind.COUNT:
            return 60 * sum(term.matches(unit, job.product) for job in jobs for unit in job.units)
        case Kind.TARDINESS:
            return sum(weight * max(late, 0) for weight, late, _ in _lateness(clock, jobs, runs))
        case Kind.EARLINESS:
            orders = _lateness(clock, jobs, runs)
            return sum(weight * max(-late, 0) for weight, late, is_whole in orders if is_whole)
        case Kind.WAITING:
            pairs = (
                pair for run in runs for pair in pairwise(run.steps) if _matches(term, pair[0])
            )
            return sum(max(clock.working(b.start) - clock.working(a.end), 0) for a, b in pairs)
        case Kind.SETUPS:
            return HOUR * sum(len(setup.hours) for setup in setups)
        case Kind.LABOUR:
            return sum(map(_labour, (*setups, *(step for run in runs for step in run.steps))))
        case Kind.BATCHES:
            return 60 * len(jobs)
        case Kind.SURPLUS:
            return 60 * surplus(clock.plant, jobs)
