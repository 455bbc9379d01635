"""Grouping operators into teams whose members can stand in for one another."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date

from hfsdsl.plant.problem import Problem
from hfsdsl.search.kernels.clock import end_mark
from hfsdsl.search.kernels.shop import NEVER, NOTHING, Pool, Seat, Team


@dataclass(frozen=True)
class Staff:
    pools: dict[str, Pool]
    members: list[tuple[str, ...]]  # of each team
    teams: list[Team]


def staff_of(problem: Problem, blocks: list[date | None], jobs: int, round_robin: bool) -> Staff:
    """With `round_robin`, each member of a balanced pool is a team, and balance always holds."""
    plant = problem.plant
    uses = {
        (crew.pool, unit.stage, is_setup)
        for unit in plant.units.values()
        for is_setup, crew in enumerate((unit.crew, unit.setup_crew))
        if crew
    }
    bookings = Counter(pool for pool, _, _ in uses)  # the most that one batch can make
    pools_of = defaultdict(list)
    for pool in sorted(bookings):
        for name in plant.pools[pool].members:
            pools_of[name].append(pool)

    def absences(pool: str, name: str) -> tuple[int, ...]:
        absent = tuple(int(not shift.has(pool, name)) for shift in plant.calendar.shifts)
        return absent if any(absent) else ()

    def leaves(name: str) -> int:
        until = plant.operators[name].available_until
        return end_mark(until.latest_start, until.seconds) if until else NEVER

    alike: dict[Hashable, list[str]] = defaultdict(list)
    for name, pools in pools_of.items():
        is_alone = round_robin and any(plant.pools[pool].balanced for pool in pools)
        alike[is_alone and name, leaves(name), *((p, absences(p, name)) for p in pools)].append(
            name
        )

    def versatility(names: list[str]) -> tuple[int, int, int]:
        pools = pools_of[names[0]]
        return len(pools), leaves(names[0]), -sum(sum(absences(p, names[0])) for p in pools)

    staff = Staff(
        {name: Pool([], round_robin and bool(plant.pools[name].balanced)) for name in bookings},
        [],
        [],
    )
    for names in sorted(alike.values(), key=versatility):
        name = names[0]
        room = jobs * sum(bookings[pool] for pool in pools_of[name])
        arrivals = sorted(map(problem.operator_from, names))
        team = Team(
            arrivals, leaves(name), [0] * room, [0] * room, [0] * room, [0] * room, [0] * room
        )
        staff.members.append(tuple(names))
        staff.teams.append(team)
        for pool in pools_of[name]:
            made = [
                problem.steps_made[pool, block, name]
                if name in plant.balanced_members(pool, block)
                else NOTHING
                for block in (blocks if round_robin else ())
            ]
            staff.pools[pool].seats.append(Seat(team, list(absences(pool, name)), made))
    return staff
