"""Model II in its compact formulation: routes, masses, crews, sequences and times."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from hfsdsl.algebra.model import Model
from hfsdsl.algebra.tightening import tighten
from hfsdsl.models import batch_rules, calendar_rules, decisions
from hfsdsl.models.crew_rules import crews
from hfsdsl.models.cuts import load_cuts
from hfsdsl.models.jobs import Frame, add_jobs, because
from hfsdsl.models.outline import Outline
from hfsdsl.models.quantity import Quantity
from hfsdsl.models.terms import Terms
from hfsdsl.models.unit_rules import sequences
from hfsdsl.plant.expressions import Expression, Kind, Term
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.schedule import Plan

RULES: Sequence[Callable[[Frame], None]] = (
    batch_rules.demand,
    batch_rules.equal_batches_in_order,
    batch_rules.capacities,
    batch_rules.lengths,
    batch_rules.stage_order,
    batch_rules.holds,
    batch_rules.earliest_starts,
    batch_rules.deadlines,
    sequences,
    calendar_rules.opening_hours,
    calendar_rules.within_shift,
    calendar_rules.waits,
)


@dataclass(frozen=True)
class Scope:
    """Which question the model answers. It is exact by default."""

    level: int = 0  # the place in `Problem.score` to minimise
    ceilings: Mapping[int, Fraction] = field(default_factory=dict)  # by place in the score
    floors: Mapping[Term, Fraction] = field(default_factory=dict)  # known to hold already
    part: Expression | None = None  # to minimise instead of the whole level
    part_floors: Mapping[Expression, Fraction] = field(default_factory=dict)  # known to hold too
    has_crews: bool = True
    by_name: bool = True  # False counts heads only
    calendar_until: int | None = None  # leaves out calendar rules and stops after this second
    # For a window of a plan: the seconds that must pass from each unit's release to the makespan.
    tails: Mapping[str, int] | None = None
    horizon: int | None = None  # for a window too: the last second to consider


@dataclass(frozen=True)
class Formulated:
    model: Model
    goal: Quantity  # its steps are the model's objective
    decode: Callable[[Sequence[float]], Plan]


def compact_model(
    outline: Outline,
    scope: Scope,
    start: Plan | None = None,
    pulse: Callable[[], None] = lambda: None,
) -> Formulated:
    """`pulse` is called often, so that the caller can give up by raising an exception."""
    frame = _frame(outline, scope, pulse)
    model = frame.model
    add_jobs(frame)
    for rule in RULES:
        rule(frame)
    if scope.has_crews:
        crews(frame, scope.by_name)
    model.is_combinatorial = not scope.has_crews
    terms = Terms(frame, scope.floors, scope.tails)
    _requirements(frame, terms)
    levels = {place: _level(outline, terms, place) for place in {scope.level, *scope.ceilings}}
    for place, ceiling in scope.ceilings.items():
        model.add(levels[place].at_most(ceiling), because("known plan", f"level {place + 1}"))
    for part, floor in scope.part_floors.items():
        model.add(terms.of(part).at_least(floor), because("known bound", part.text))
    goal = terms.of(scope.part) if scope.part else levels[scope.level]
    _cuts(frame, terms)
    model.objective, model.objective_scale = goal.steps, goal.scale
    tighten(model)
    if start is not None:
        decisions.suggest(frame, start)
    return Formulated(model, goal, partial(decisions.decode, frame))


def _frame(outline: Outline, scope: Scope, pulse: Callable[[], None]) -> Frame:
    horizon = scope.horizon or outline.horizon(scope.ceilings, scope.calendar_until, scope.floors)
    return Frame(
        outline.problem,
        outline.lots,
        outline.grid,
        outline.grid.up(horizon),
        horizon if scope.calendar_until is None else scope.calendar_until,
        not outline.earliest_is_best,
        pulse,
        Model("Model II", remarks=[f"Times are in steps of {outline.grid.tick} s of work."]),
    )


def _level(outline: Outline, terms: Terms, place: int) -> Quantity:
    levels = outline.levels
    return terms.of(levels[place]) if place < len(levels) else terms.distance()


def _requirements(frame: Frame, terms: Terms) -> None:
    for requirement in frame.plant.requirements:
        excess = terms.of(requirement.expression)
        when = [terms.any_match[t] for _, t in requirement.expression.terms if t.kind is Kind.MIN]
        origin = because("require", "", requirement.span)
        frame.model.add(excess.at_most(Fraction(0)), origin, when=when)
        if requirement.is_equality:
            frame.model.add(excess.at_least(Fraction(0)), origin, when=when)


def _cuts(frame: Frame, terms: Terms) -> None:
    passages = [
        passage
        for visit in frame.visits()
        if not visit.kept
        for ways in visit.passages.values()
        for passage in ways
    ]
    latest = {
        term: (variable, int(terms.floors.get(term, 0) * MINUTE))
        for term, variable in terms.latest.items()
    }
    load_cuts(frame.model, frame.problem, frame.grid, passages, latest, choose_ends=False)
