"""The limits of a plant that could be lifted or loosened, each known by its place in the file."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from enum import Enum, auto
from itertools import count, islice

from hfsdsl.plant.ir import Limit, Operator, Order, Plant, Pool, Window
from hfsdsl.plant.source import Span

Edit = Callable[[Limit], Limit | None]


class Sort(Enum):
    CLOSING = auto()  # a deadline or an `until`
    LONGEST_WAIT = auto()
    POOL_SIZE = auto()
    HEAD_COUNT = auto()  # of a shift
    BALANCE = auto()
    OTHER = auto()


def candidates(plant: Plant) -> dict[Span, Sort]:
    """In file order. A statement that covers several units or people is one candidate."""
    found: dict[Span, Sort] = {}

    def note(sort: Sort, limits: Iterable[Limit | Window | None]) -> None:
        found.update((limit.span, sort) for limit in limits if limit)

    for unit in plant.units.values():
        note(Sort.CLOSING, [unit.available_until])
        note(Sort.OTHER, [unit.available_from, *unit.down])
    for operator in plant.operators.values():
        note(Sort.CLOSING, [operator.available_until])
        note(Sort.OTHER, [operator.available_from])
    for line in (line for order in plant.orders for line in order.lines or (order,)):
        note(Sort.CLOSING, [line.deadline])
        note(Sort.OTHER, [line.available_from])
    for stage in plant.stages:
        note(Sort.LONGEST_WAIT, stage.wait_at_most.values())
        note(Sort.OTHER, stage.wait_at_least.values())
    found |= {stage.within_shift: Sort.OTHER for stage in plant.stages if stage.within_shift}
    found |= {rule.span: Sort.OTHER for rule in plant.requirements}
    found |= {shift.span: Sort.HEAD_COUNT for shift in plant.calendar.shifts if shift.staffed}
    found |= {pool.balanced: Sort.BALANCE for pool in plant.pools.values() if pool.balanced}
    found |= {pool.span: Sort.POOL_SIZE for pool in plant.pools.values() if shortage(plant, pool)}
    return dict(sorted(found.items()))


def relaxed(plant: Plant, spans: Collection[Span]) -> Plant:
    """As if these statements were deleted. A pool gets all the people it could keep busy."""

    def kept(span: Span | None) -> Span | None:
        return None if span in spans else span

    for pool in [pool for pool in plant.pools.values() if pool.span in spans]:
        plant = _enlarged(plant, pool, shortage(plant, pool))
    plant = _edited(plant, lambda limit: None if limit.span in spans else limit)
    shifts = (s if kept(s.span) else replace(s, staffed={}) for s in plant.calendar.shifts)
    return replace(
        plant,
        stages=tuple(replace(s, within_shift=kept(s.within_shift)) for s in plant.stages),
        units={
            name: replace(unit, down=tuple(window for window in unit.down if kept(window.span)))
            for name, unit in plant.units.items()
        },
        pools={name: replace(p, balanced=kept(p.balanced)) for name, p in plant.pools.items()},
        calendar=replace(plant.calendar, shifts=tuple(shifts)),
        requirements=tuple(rule for rule in plant.requirements if kept(rule.span)),
    )


def loosened(plant: Plant, spans: Collection[Span], amount: int) -> Plant:
    """With closing times or longest waits so many seconds more, or pools so many people."""
    for pool in [pool for pool in plant.pools.values() if pool.span in spans]:
        plant = _enlarged(plant, pool, amount)

    def later(old: Limit) -> Limit:
        clock = plant.calendar.end_clock(old.seconds + amount)  # as the remedy will name it
        return Limit.closing_at(clock, plant.calendar, old.span)

    return _edited(plant, lambda old: later(old) if amount and old.span in spans else old)


def pool_at(plant: Plant, span: Span) -> Pool | None:
    return next((pool for pool in plant.pools.values() if pool.span == span), None)


def tightest(plant: Plant, spans: Collection[Span]) -> int:
    """The least seconds in any of these limits."""
    found: list[Limit] = []

    def note(limit: Limit) -> Limit:
        found.append(limit)
        return limit

    _edited(plant, note)
    return min(limit.seconds for limit in found if limit.span in spans)


def shortage(plant: Plant, pool: Pool) -> int:
    """How many more people it would take for no unit ever to wait for this pool."""
    pools_of = Counter(name for other in plant.pools.values() for name in other.members)
    people = (plant.operators[name] for name in pool.members if pools_of[name] == 1)
    free = sum(not (person.available_from or person.available_until) for person in people)
    busy = sum(
        max(crew.most if crew and crew.pool == pool.name else 0 for crew in (u.crew, u.setup_crew))
        for u in plant.units.values()
    )
    return max(busy - free, 0)


def _enlarged(plant: Plant, pool: Pool, more: int) -> Plant:
    names = (f"{pool.name}.{number}" for number in count(len(pool.members) + 1))
    added = tuple(islice((name for name in names if name not in plant.operators), more))
    return replace(
        plant,
        pools={**plant.pools, pool.name: replace(pool, members=pool.members + added)},
        operators={**plant.operators, **{name: Operator(name) for name in added}},
    )


def _edited(plant: Plant, edit: Edit) -> Plant:
    def one(limit: Limit | None) -> Limit | None:
        return limit and edit(limit)

    def each(limits: Mapping[str, Limit]) -> dict[str, Limit]:
        return {product: new for product, old in limits.items() if (new := edit(old))}

    def person(old: Operator) -> Operator:
        comes = one(old.available_from)
        return Operator(old.name, comes, one(old.available_until), old.from_date if comes else None)

    units = {
        name: replace(
            u, available_from=one(u.available_from), available_until=one(u.available_until)
        )
        for name, u in plant.units.items()
    }
    stages = (
        replace(
            stage, wait_at_least=each(stage.wait_at_least), wait_at_most=each(stage.wait_at_most)
        )
        for stage in plant.stages
    )
    return replace(
        plant,
        units=units,
        stages=tuple(stages),
        operators={name: person(operator) for name, operator in plant.operators.items()},
        orders=tuple(_edited_order(order, edit) for order in plant.orders),
    )


def _edited_order(order: Order, edit: Edit) -> Order:
    """A merged order is bound by each of its lines, so lifting one deadline uncovers the next."""

    def remaining(limits: Iterable[Limit | None]) -> Iterator[Limit]:
        return filter(None, map(edit, filter(None, limits)))

    lines = order.lines or (order,)
    starts = remaining(line.available_from for line in lines)
    ends = remaining(line.deadline for line in lines)
    return replace(
        order,
        available_from=max(starts, key=lambda limit: limit.seconds, default=None),
        deadline=min(ends, key=lambda at: (at.seconds, at.latest_start), default=None),
    )
