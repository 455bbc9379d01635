"""Variants of a plant with more people, or with people who relieve one another."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, islice

from hfsdsl.plant.calendar import OWN_SHIFTS, Works
from hfsdsl.plant.ir import Crew, Operator, Plant, Pool


def pools_hours(plant: Plant, pool: Pool) -> Works:
    """All that any member of a pool `works`."""
    return frozenset().union(*(plant.operators[name].works for name in pool.members)) or OWN_SHIFTS


def hour_names(plant: Plant, works: Works) -> list[str]:
    """As a `works` clause would list them."""
    own = [shift.name for shift in plant.calendar.shifts] or ["always"]
    return list(dict.fromkeys([*(own if works >= OWN_SHIFTS else ()), *sorted(works - OWN_SHIFTS)]))


def shortage(plant: Plant, pool: Pool) -> int:
    """How many more people it would take for no unit ever to wait for this pool."""

    def places(crews: Iterable[Crew | None]) -> int:
        return sum(crew.most for crew in crews if crew and crew.pool == pool.name)

    pools_of = Counter(name for other in plant.pools.values() for name in other.members)
    people = (plant.operators[name] for name in pool.members if pools_of[name] == 1)
    works = pools_hours(plant, pool)
    free = sum(person == Operator(person.name, works=works) for person in people)
    busy = sum(max(places(u.crews), places([u.setup_crew])) for u in plant.units.values())
    return max(busy - free, 0)


def enlarged(plant: Plant, pool: Pool, more: int) -> Plant:
    """The new people work all of the pool's hours."""
    names = (f"{pool.name}.{number}" for number in count(len(pool.members) + 1))
    added = tuple(islice((name for name in names if name not in plant.operators), more))
    works = pools_hours(plant, pool)
    return replace(
        plant,
        pools={**plant.pools, pool.name: replace(pool, members=pool.members + added)},
        operators={**plant.operators, **{name: Operator(name, works=works) for name in added}},
    )


def with_handovers(plant: Plant) -> Iterator[tuple[Pool, Plant]]:
    """Each pool that has no `handover` but could use one, and the plant in which it has."""
    crews = (crew for unit in plant.units.values() for crew in (*unit.crews, unit.setup_crew))
    needed = {crew.pool for crew in crews if crew}
    for name, pool in plant.pools.items():
        presences = (plant.availability.presence(name, person) for person in pool.members)
        if name in needed and not pool.handover and len(set(presences)) > 1:
            relieving = replace(pool, handover=pool.span)
            yield pool, replace(plant, pools={**plant.pools, name: relieving})
