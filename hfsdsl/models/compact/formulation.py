"""Model II in its compact formulation: routes, masses, crews, sequences and times."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from hfsdsl.algebra.model import Model, Origin
from hfsdsl.algebra.tightening import tighten
from hfsdsl.models.compact import decisions
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.jobs import add_jobs
from hfsdsl.models.compact.materials.holding import held_releases
from hfsdsl.models.compact.materials.orders import order_dates, precedences
from hfsdsl.models.compact.materials.shares import shares
from hfsdsl.models.compact.materials.stock import stock_levels
from hfsdsl.models.compact.people.duties import add_duties
from hfsdsl.models.compact.people.head_counts import crews
from hfsdsl.models.compact.rules import batches, calendars, cleaning, lengths, links
from hfsdsl.models.compact.rules.pins import pins
from hfsdsl.models.compact.rules.tools import tools
from hfsdsl.models.compact.rules.units import sequences
from hfsdsl.models.compact.terms import Terms
from hfsdsl.models.load_cuts import load_cuts
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.preprocessing import heads_and_tails, horizon
from hfsdsl.models.quantity import Quantity
from hfsdsl.plant.expressions import SETUPS, Expression, Kind, Term
from hfsdsl.plant.ir import PLANNING_RULES, Plant
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.schedule import Plan

SUPPORTED = PLANNING_RULES

RULES: Sequence[Callable[[ModelContext], None]] = (
    batches.demand,
    shares,
    batches.equal_batches_in_order,
    batches.capacities,
    lengths.lengths,
    lengths.hours,
    links.stage_order,
    links.overlaps,
    links.releases,
    held_releases,
    batches.earliest_starts,
    order_dates,
    precedences,
    pins,
    sequences,
    stock_levels,
    cleaning.use_between_cleans,
    tools,
    calendars.opening_hours,
    calendars.within_shift,
    links.lags,
    add_duties,
)


@dataclass(frozen=True)
class Scope:
    """Which question the model answers. It is exact by default."""

    level: int = 0  # the place in `Problem.score` to minimise
    ceilings: Mapping[int, Fraction] = field(default_factory=dict)  # by place in the score
    floors: Mapping[Term, Fraction] = field(default_factory=dict)  # known to hold already
    by_name: bool = True  # False counts heads only
    calendar_until: int | None = None  # leaves out calendar rules and stops after this second
    # For a window of a plan: the seconds that must pass from each unit's release to the makespan.
    tails: Mapping[str, int] | None = None
    horizon: int | None = None  # for a window too: the last second to consider


@dataclass(frozen=True)
class Formulated:
    """A built Model II, and the function that turns its solution into a plan."""

    model: Model
    goal: Quantity  # its steps are the model's objective
    decode: Callable[[Sequence[float]], Plan]


def can_express(plant: Plant) -> bool:
    """Whether the model has all of a plant's rules, and may be built for it."""
    return plant.features <= SUPPORTED & heads_and_tails.SUPPORTED & horizon.SUPPORTED


def compact_model(
    preprocessed: Preprocessed,
    scope: Scope,
    start: Plan | None = None,
    pulse: Callable[[], None] = lambda: None,
) -> Formulated:
    """Builds Model II for one level of a problem's objective.

    `pulse` is called often, so that the caller can give up by raising an exception.
    """
    context = _context(preprocessed, scope, pulse)
    model = context.model
    add_jobs(context)
    for rule in RULES:
        rule(context)
    crews(context, scope.by_name)
    model.rewards_delay = not all(e.is_regular for e in preprocessed.levels[: scope.level + 1])
    terms = Terms(context, scope.floors, scope.tails)
    _requirements(context, terms)
    levels = {place: _level(preprocessed, terms, place) for place in {scope.level, *scope.ceilings}}
    for place, ceiling in scope.ceilings.items():
        origin = Origin("known plan", f"level {place + 1}", is_shortcut=place == scope.level)
        model.add(levels[place].at_most(ceiling), origin)
    goal = levels[scope.level]
    _cuts(context, terms)
    model.objective, model.objective_scale = goal.steps, goal.scale
    tighten(model)
    if start is not None:
        decisions.suggest(context, start)
    return Formulated(model, goal, partial(decisions.decode, context))


def _context(preprocessed: Preprocessed, scope: Scope, pulse: Callable[[], None]) -> ModelContext:
    last = scope.horizon or preprocessed.horizon(scope.ceilings, scope.calendar_until, scope.floors)
    return ModelContext(
        preprocessed.problem,
        preprocessed.groups,
        preprocessed.grid,
        preprocessed.grid.up(last),
        last if scope.calendar_until is None else scope.calendar_until,
        not preprocessed.earliest_is_best,
        pulse,
        Model("Model II", remarks=[f"Times are in steps of {preprocessed.grid.tick} s of work."]),
        counts_setups=scope.level == preprocessed.setups_place,
    )


def _level(preprocessed: Preprocessed, terms: Terms, place: int) -> Quantity:
    levels = preprocessed.levels
    if place == preprocessed.setups_place:
        return terms.of(Expression.of(SETUPS))
    return terms.of(levels[place]) if place < len(levels) else terms.distance()


def _requirements(context: ModelContext, terms: Terms) -> None:
    for requirement in context.plant.requirements:
        excess = terms.of(requirement.expression)
        when = [terms.any_match[t] for _, t in requirement.expression.terms if t.kind is Kind.MIN]
        origin = because("require", "", requirement.span)
        context.model.add(excess.at_most(Fraction(0)), origin, when=when)
        if requirement.is_equality:
            context.model.add(excess.at_least(Fraction(0)), origin, when=when)


def _cuts(context: ModelContext, terms: Terms) -> None:
    passages = [
        passage
        for visit in context.visits()
        if not visit.kept
        for alternatives in visit.passages.values()
        for passage in alternatives
    ]
    latest = {
        term: (variable, int(terms.floors.get(term, 0) * MINUTE))
        for term, variable in terms.latest.items()
    }
    load_cuts(context.model, context.problem, context.grid, passages, latest, choose_ends=False)
