"""What the paper's equations cannot express. Leaving it out would give a wrong plan."""

from collections.abc import Iterable, Iterator

from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import Feature, Hold, Order, Plant, Pool, Stage, Unit
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.source import Diagnostic, Span

Refusal = tuple[str, Span | None]

# Some of these only in the forms that the checks below let through.
SUPPORTED = frozenset(
    {
        Feature.OPTIONAL_STAGES,
        Feature.SKIPS,
        Feature.CONNECTIONS,
        Feature.FILL,
        Feature.HOLDS,
        Feature.SETUPS,
        Feature.PAUSES,
        Feature.OPENING_TIMES,
        Feature.CLOSING_TIMES,
        Feature.CREWS,
        Feature.BALANCE,
        Feature.ARRIVALS,
        Feature.DEPARTURES,
        Feature.RELEASE_DATES,
        Feature.DUE_DATES,
    }
)

_HINT = "the default, --formulation compact, takes any plant"
_WORDS = {
    Feature.WITHIN_SHIFT: "`within shift`",
    Feature.LEAST_LAGS: "`wait` or `takes`",
    Feature.MOST_LAGS: "`wait` or `takes`",
    Feature.SETUP_CREWS: "`setup crew`",
    Feature.DOWNTIME: "`down`",
    Feature.WEEKLY_DOWNTIME: "`down`",
    Feature.ROSTERS: "head counts by shift",
    Feature.DEADLINES: "`deadline`",
    Feature.REQUIREMENTS: "`require`",
}
_SHAPES = ([False, False], [False, True, False])  # which stages are optional


def paper_refusals(plant: Plant) -> list[Diagnostic]:
    """Errors for the rules that the published formulation cannot express.

    Empty for a plant of the paper's shape. Each kind of obstacle is named once.
    """
    first: dict[str, Span | None] = {}
    for check in (_rules, _stages, _units, _operators, _closing_times, _goals):
        for what, span in check(plant):
            first.setdefault(what, span)
    return [_refusal(what, span) for what, span in first.items()]


def run_refusals(problem: Problem) -> list[Diagnostic]:
    """The same for the options of a run."""
    is_prepared = any(state.prepared for state in problem.unit_states.values())
    obstacles = {
        "work that has begun (--keep)": problem.under_way or problem.done or is_prepared,
        "a free number of batches (--batching best)": any(n.most > n.fewest for n in problem.lots),
    }
    return [_refusal(what, None) for what, is_there in obstacles.items() if is_there]


def _refusal(what: str, span: Span | None) -> Diagnostic:
    message = f"the paper's formulation cannot express {what}"
    return Diagnostic("not-the-papers-shape", message, span, _HINT)


def _rules(plant: Plant) -> Iterator[Refusal]:
    for feature in (feature for feature in Feature if feature in plant.features - SUPPORTED):
        words = _WORDS.get(feature, feature.name.lower().replace("_", " "))
        yield words, next(_places(plant, feature), None)


def _places(plant: Plant, feature: Feature) -> Iterator[Span]:
    """The statements of a rule, or else the parts of the plant that use it."""
    statements: dict[Feature, Iterable[Span | None]] = {
        Feature.WITHIN_SHIFT: (stage.within_shift for stage in plant.stages),
        Feature.LEAST_LAGS: (x.span for s in plant.stages for x in s.wait_at_least.values()),
        Feature.MOST_LAGS: (x.span for s in plant.stages for x in s.wait_at_most.values()),
        Feature.DOWNTIME: (window.span for unit in plant.units.values() for window in unit.down),
        Feature.ROSTERS: (shift.span for shift in plant.calendar.shifts if shift.staffed),
        Feature.DEADLINES: (order.deadline.span for order in plant.orders if order.deadline),
        Feature.REQUIREMENTS: (requirement.span for requirement in plant.requirements),
        Feature.PINS: (pin.span for pin in plant.pins),
    }
    yield from filter(None, statements.get(feature, ()))
    parts: list[Stage | Unit | Pool | Order] = [*plant.stages, *plant.units.values()]
    parts += (*plant.pools.values(), *plant.orders)
    yield from (part.span for part in parts if feature in part.features())


def _stages(plant: Plant) -> Iterator[Refusal]:
    if [stage.optional for stage in plant.stages] not in _SHAPES:
        shape = "these stages: it has reactors, then at most one optional stage, then packers"
        yield shape, next((stage.span for stage in plant.stages), None)
    for stage in plant.stages:
        if stage.hold is not Hold.UNTIL_NEXT_ENDS and stage is not plant.stages[-1]:
            yield "a stage before the last without `hold until next ends`", stage.span
        if stage.skip and not stage.optional:
            yield "`skip`", stage.span


def _units(plant: Plant) -> Iterator[Refusal]:
    for unit in plant.units.values():
        if unit.fill and unit.stage == plant.stages[0].name:
            yield "`fill`", unit.span
        yield from _setups(unit)


def _setups(unit: Unit) -> Iterator[Refusal]:
    """A row for every pair of batches is exact only where no detour beats a direct change."""
    if not unit.setups.longest:
        return
    for earlier in {*unit.time, unit.last} - {None}:
        changes = {unit.setups.between(earlier, later) for later in unit.time if later != earlier}
        if len(changes) > 1:
            yield "a setup that depends on the next product", unit.span
        elif changes and earlier and unit.setups.between(earlier, earlier) > max(changes):
            yield "a repeat setup that is longer than a change of product", unit.span


def _closing_times(plant: Plant) -> Iterator[Refusal]:
    units = [unit.available_until for unit in plant.units.values()]
    for until in units + [operator.available_until for operator in plant.operators.values()]:
        if until and until.pause_clock is not None and plant.has_instant_steps:
            yield "an `until` in a pause together with a step of no length", until.span


def _operators(plant: Plant) -> Iterator[Refusal]:
    busy: set[str] = set()
    for stage in plant.stages:
        crews = (plant.units[name].crew for name in stage.units)
        pools = {crew.pool for crew in crews if crew}
        members = {name for pool in pools for name in plant.pools[pool].members}
        if len(pools) > 1:
            yield "several operator pools in one stage", stage.span
        if members & busy:
            yield "operators who work in several stages", stage.span
        busy |= members


def _goals(plant: Plant) -> Iterator[Refusal]:
    levels = plant.objective
    terms = (each for level in levels for each in level.terms)
    if len(levels) > 1 or any(w < 0 or t.kind not in (Kind.SUM, Kind.MAX) for w, t in terms):
        written = " then ".join(level.text for level in levels)
        yield f"the objective '{written}': it adds up latest times and sums of times", None
