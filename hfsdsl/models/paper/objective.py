"""Equations 11 to 13, with the plant's own weights and terms in place of the paper's."""

from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.algebra.linear import ZERO, Linear, total
from hfsdsl.models.paper.variables import Job, PaperContext, equation
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.expressions import MAKESPAN, Kind, Term
from hfsdsl.plant.measure import MINUTE

Match = tuple[Job, Linear, Linear]  # a batch, an event's time, and a condition that cancels it


def objective(context: PaperContext) -> None:
    """Equation 11. Its sums run over the batches; as printed, they start at 0."""
    (level,) = context.plant.objective
    minute = Fraction(context.grid.tick, MINUTE)
    parts = [(weight * minute, _term(context, term)) for weight, term in level.terms]
    scale = common_step([level.constant, *(weight for weight, _ in parts)])
    weighted = total(int(weight / scale) * part for weight, part in parts)
    context.model.objective = weighted + int(level.constant / scale)
    context.model.objective_scale = scale


def _term(context: PaperContext, term: Term) -> Linear:
    matches = list(_matches(context, term))
    if term.kind is Kind.MAX:
        name, number = ("endp", 13) if term == MAKESPAN else (f"max {term.event}", 12)
        return _latest(context, name, number, matches)
    return total(
        _latest(context, f"{term.event} {job.name}", 11, [(job, time, unless)])
        if unless.terms
        else time
        for job, time, unless in matches
    )


def _matches(context: PaperContext, term: Term) -> Iterator[Match]:
    for job, visit in context.visits():
        matching = [on for name, on in visit.on.items() if term.matches(name, job.product)]
        if matching and (term != MAKESPAN or visit is job.packer):
            is_certain = len(matching) == len(visit.on) and visit is not job.tank
            yield job, job.at(visit, term.event), ZERO if is_certain else 1 - total(matching)


def _latest(context: PaperContext, name: str, number: int, matches: list[Match]) -> Linear:
    """Equations 12 and 13: a variable at or above each of these times."""
    model, latest = context.model, context.time(name)
    for job, time, unless in matches:
        context.at_least(latest, time, equation(number, name, job.name), unless)
    if model.start:
        counted = (time for _, time, unless in matches if not model.value_at_start(unless))
        model.suggest(latest, int(max((model.value_at_start(t) or 0 for t in counted), default=0)))
    return latest
