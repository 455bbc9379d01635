"""Model II's rules for each unit: one batch at a time, with setups in between."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, permutations, product

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Interval, NoOverlap, Path, Task
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.rules.batches import are_numbered_by_start
from hfsdsl.models.compact.rules.cleaning import lengthened
from hfsdsl.models.compact.time.progress import advance, begin
from hfsdsl.models.compact.variables import Changeover, Visit
from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import PLANNING_RULES, Unit

# For a gap between every pair of batches, in place of a unit's direct sequence.
PAIRWISE_SUPPORTED = PLANNING_RULES


def sequences(context: ModelContext) -> None:
    """Keeps the batches on each unit apart by their setups. Equations 26 to 28 and 32 to 44."""
    for name, visits in context.holders.items():
        context.pulse()
        unit = context.plant.units[name]
        tasks = [Task(v.stay, v.on[name], context.grid.down(v.least_stay(name))) for v in visits]
        apart = NoOverlap(
            tuple(tasks),
            because("one at a time", name, unit.span),
            ordered=_ordered(context, visits),
        )
        if _neighbours_matter(context, unit, visits):
            _direct_sequence(context, unit, visits)
            gaps = _gaps(context, unit, visits)
            if not _detours_never_help(context, unit, visits):
                gaps = {}
            context.model.constraints.append(replace(apart, gaps=gaps, implied=True))
            continue
        context.model.constraints.append(replace(apart, gaps=_gaps(context, unit, visits)))
        for visit in visits:
            ready = context.grid.up(sum(context.problem.opening(name, visit.product)))
            heads = (context.grid.up(passage.node.head) for passage in visit.passages[name])
            if not visit.kept and ready > min(heads):
                origin = because("first setup", visit.name, unit.span)
                context.model.add(visit.start >= ready, origin, when=[visit.on[name]])


def _gaps(
    context: ModelContext, unit: Unit, visits: Sequence[Visit]
) -> Mapping[tuple[int, int], int]:
    gaps = {}
    for i, earlier in enumerate(visits if unit.setups.longest else ()):
        context.pulse()
        for j, later in enumerate(visits):
            if i != j and (gap := unit.setups.between(earlier.product, later.product)):
                gaps[i, j] = context.grid.up(gap)
    return gaps


def _ordered(context: ModelContext, visits: Sequence[Visit]) -> frozenset[tuple[int, int]]:
    """In their first stage, the batches of an order start in the order of their numbers."""
    place = {visit: index for index, visit in enumerate(visits)}
    takes_time = all(visit.least_stay(unit) for visit in visits for unit in visit.on)
    return frozenset(
        pair
        for jobs in context.jobs_of.values()
        for pair in combinations([place[j.visits[0]] for j in jobs if j.visits[0] in place], 2)
        if takes_time and are_numbered_by_start(context)
    )


def _neighbours_matter(context: ModelContext, unit: Unit, visits: Sequence[Visit]) -> bool:
    """Whether a gap between every pair of batches would be too weak or too strong."""
    if not context.plant.features <= PAIRWISE_SUPPORTED:
        return True
    setups = unit.setups
    if unit.cleaning or setups.forbidden_cells or setups.forbidden_repeats:
        return True
    if _holds_stock(context, unit):
        return True
    if not setups.longest and not context.problem.unit_state(unit.name).prepared:
        return False
    is_counted = context.counts_setups or any(t.kind is Kind.SETUPS for t in context.plant.terms)
    return _is_placed(context, unit) or is_counted or not _detours_never_help(context, unit, visits)


def _is_placed(context: ModelContext, unit: Unit) -> bool:
    """Whether a setup needs more than a gap of its length."""
    is_whole = context.plant.availability.on(unit.name).setup.is_whole
    is_ruled = unit.down or unit.weekly_down or unit.setup_crew or not is_whole
    return bool(is_ruled) or _holds_stock(context, unit)


def _holds_stock(context: ModelContext, unit: Unit) -> bool:
    opening = context.problem.opening_stock.values() if context.plant.recipes else ()
    return any(supply.unit == unit.name for item in opening for supply in item.supplies)


def first_use(context: ModelContext, unit: str) -> tuple[Linear, Linear]:
    """When the first setup or step starts on a unit with stock in it, and whether there is one."""
    model, origin, never = context.model, because("first use", unit), context.horizon + 1
    firsts = {v: arc for (before, v), arc in context.arcs.get(unit, {}).items() if not before}
    prepared, begun = context.problem.unit_state(unit).prepared or (None, None)
    time = model.integer(f"{unit} first used", 0, never, integral=context.whole_times)
    is_used = model.define(f"{unit} used", total(firsts.values()), 0, 1)
    model.add(time >= never, origin, when=[1 - is_used])
    for visit, is_first in ((v, arc) for v, arc in firsts.items() if not v.kept):
        setup = visit.changeovers[unit]
        model.add(time <= visit.start, origin, when=[visit.on[unit]])
        if begun and visit.product == prepared:
            model.add(time <= max(context.grid.down(begun.start), 0), origin, when=[is_first])
            continue
        model.add(time >= visit.start, origin, when=[is_first, 1 - setup.happens])
        if setup.interval:
            model.add(time.equals(setup.interval.start), origin, when=[is_first, setup.happens])
    return time, is_used


def _detours_never_help(context: ModelContext, unit: Unit, visits: Sequence[Visit]) -> bool:
    stay: dict[str, int] = {}
    for visit in visits:
        least = visit.least_stay(unit.name)
        stay[visit.product] = min(stay.get(visit.product, least), least)
    setup = unit.setups.between
    ready = {each: sum(context.problem.opening(unit.name, each)) for each in stay}
    for via, via_stay in stay.items():
        context.pulse()
        if any(ready[to] > ready[via] + via_stay + setup(via, to) for to in stay):
            return False
        if via_stay < unit.setups.longest and any(
            setup(source, to) > setup(source, via) + via_stay + setup(via, to)
            for source, to in product(stay, repeat=2)
        ):
            return False
    # Steps of no length could be ordered in a circle.
    return all(stay.values())


def _direct_sequence(context: ModelContext, unit: Unit, visits: Sequence[Visit]) -> None:
    model, name = context.model, unit.name
    place: dict[Visit | None, int | None] = {None: None} | {v: n for n, v in enumerate(visits)}
    ordered = _ordered(context, visits)
    kept, last = any(visit.kept for visit in visits), context.problem.unit_state(name).last
    arcs: dict[tuple[Visit | None, Visit], Linear] = {
        (None, visit): model.binary(f"{visit.name} first on {name}")
        for visit in visits
        if visit.kept or not (kept or unit.setups.forbids(last, visit.product))
    }
    for earlier, later in permutations(visits, 2):
        is_barred = later.kept or unit.setups.forbids(earlier.product, later.product)
        if not is_barred and (place[later], place[earlier]) not in ordered:
            arcs[earlier, later] = model.binary(f"{earlier.name} then {later.name} on {name}")
    context.arcs[name] = arcs
    model.constraints.append(
        Path(
            tuple(visit.on[name] for visit in visits),
            {(place[earlier], place[later]): arc for (earlier, later), arc in arcs.items()}
            | {(place[v], None): model.binary(f"{v.name} last on {name}") for v in visits},
            because("sequence", name, unit.span),
            acyclic=all(visit.least_stay(name) for visit in visits),
        )
    )
    for visit in visits:
        context.pulse()
        if not visit.kept:
            into = {v: arcs[v, visit] for v in (None, *visits) if (v, visit) in arcs}
            visit.changeovers[name] = _changeover(context, unit, visit, into)


def _changeover(
    context: ModelContext, unit: Unit, visit: Visit, into: Mapping[Visit | None, Linear]
) -> Changeover:
    model, grid = context.model, context.grid
    free, opening = map(grid.up, context.problem.opening(unit.name, visit.product))
    ticks = {
        earlier: grid.up(unit.setups.between(earlier.product, visit.product))
        if earlier
        else opening
        for earlier in into
    }
    name = f"{visit.name} setup on {unit.name}"
    origin = because("setup", name, unit.span)
    options, lasts = [(ticks[earlier], arc) for earlier, arc in into.items()], {}
    if unit.cleaning:
        lasts = lengthened(context, name, unit, visit.on[unit.name], options)
        options = list(lasts.items())
    length = total(n * is_so for n, is_so in options)
    longest = max((n for n, _ in options), default=0)
    happens = model.define(f"{name} needed", total(is_so for n, is_so in options if n), 0, 1)
    ready = {earlier: earlier.release if earlier else Linear(constant=free) for earlier in into}
    if not longest or not _is_placed(context, unit):
        for earlier, arc in into.items():
            gap = length if lasts else ticks[earlier]
            model.add(visit.start >= ready[earlier] + gap, origin, when=[arc])
        return Changeover(length, happens, None, lasts)
    length = model.define(f"{name} length", length, 0, longest)
    interval = Interval(name, context.time(f"{name} start"), context.time(f"{name} end"))
    hours = context.plant.availability.on(unit.name).setup
    progress = begin(context, name, interval.start, hours, hours, happens)
    advance(context, interval, length, [progress], may_be_empty=False)
    model.add(interval.end <= visit.start, origin)
    for earlier, arc in into.items():
        model.add(interval.start >= ready[earlier], origin, when=[arc])
    return Changeover(length, happens, interval, lasts)
