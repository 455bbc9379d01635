"""Grouping operators into teams whose members can stand in for one another."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import date
from math import lcm

from hfsdsl.plant import calendar, ir
from hfsdsl.plant.calendar import WEEK, ClockSet
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Duty
from hfsdsl.search.encoding.resources.calendars import HoursBuilder
from hfsdsl.search.kernels.records.hours import Hours
from hfsdsl.search.kernels.records.resources import Booking, Crew, Pool, Seat, Team
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING
from hfsdsl.search.kernels.timetabling.bookings import link_in


@dataclass(frozen=True)
class Staff:
    """The pools that some crew is drawn from, and who is in each team."""

    pools: dict[str, Pool]
    members: list[tuple[str, ...]]  # by team
    attention: int  # all of one person's, in a unit in which every share is whole

    def crew(self, rule: ir.Crew, hours: Hours, line: int, *, is_setup: bool) -> Crew:
        return Crew(
            pool=self.pools[rule.pool],
            hours=hours,
            line=line,
            is_setup=is_setup,
            heads=rule.most if is_setup or line else NOTHING,
            seconds=rule.length(NEVER),
            is_last_part=rule.part is ir.Part.LAST,
            share=float(rule.share),
            load=int(rule.share * self.attention),
        )


def staff_of(
    problem: Problem, blocks: list[date | None], tables: HoursBuilder, round_robin: bool
) -> Staff:
    """With `round_robin`, each member of a balanced pool is a team, and balance always holds."""
    plant = problem.plant
    duties = defaultdict(list)
    for crew, hours in _duties(plant):
        duties[crew.pool].append((crew, hours))
    pools = {
        name: Pool([], round_robin and bool(pool.balanced), bool(pool.handover))
        for name, pool in plant.pools.items()
        if name in duties
    }
    attendance: dict[str, dict[str, calendar.Hours]] = defaultdict(dict)
    for pool in sorted(pools):
        for name in plant.pools[pool].members:
            attendance[name][pool] = plant.availability.attendance(pool, name)

    def may_overlap(name: str) -> bool:
        """Whether someone's duties may share their attention, or stand still for one another."""
        own = [
            (attendance[name][pool], *duty) for pool in attendance[name] for duty in duties[pool]
        ]
        there = {hours for hours, _, _ in own}
        advancing = {
            frozenset((id(each), each.seconds & hours.seconds) for each in there)
            for hours in {hours for _, _, hours in own}
        }
        return len(advancing) > 1 or any(crew.share < 1 for _, crew, _ in own)

    alike: dict[Hashable, list[str]] = defaultdict(list)
    booked = defaultdict(list)
    for duty in problem.booked:
        booked[duty.operator].append(duty)
    overlapping = set(filter(may_overlap, attendance))
    for name, own in attendance.items():
        takes_turns = any(pools[pool].is_round_robin for pool in own)
        is_alone = takes_turns or name in overlapping or name in booked
        alike[is_alone and name, *own.items()].append(name)

    def versatility(names: list[str]) -> tuple[int, ...]:
        own = [hours.seconds for hours in attendance[names[0]].values()]
        return len(own), sum(each.week for each in own), sum(map(_in_a_year, own))

    shares = [crew.share for each in duties.values() for crew, _ in each]
    shares += (duty.share for duty in problem.booked)
    staff = Staff(pools, [], lcm(*(share.denominator for share in shares)))
    for index, names in enumerate(sorted(alike.values(), key=versatility)):
        name, arrivals = names[0], sorted(map(problem.operator_from, names))
        team = Team(index, arrivals, staff.attention * (name in overlapping), Booking())
        team.top.below = Booking(end=-NEVER)
        for duty in sorted(booked[name], key=lambda duty: duty.end):
            link_in(team, _booking(duty, tables.whole, staff.attention))
        staff.members.append(tuple(names))
        for pool, hours in attendance[name].items():
            made = [
                problem.steps_made[pool, block, name]
                if name in plant.balanced_members(pool, block)
                else NOTHING
                for block in (blocks if round_robin else ())
            ]
            pools[pool].seats.append(Seat(team, tables.in_working_time(hours), made))
    return staff


def _booking(duty: Duty, whole: Hours, attention: int) -> Booking:
    """For a stretch of work that was taken on before the plan."""
    booking, nobody = Booking(duty.start, duty.end, heads=1, step=NOTHING), Pool([], False, False)
    share, load = float(duty.share), int(duty.share * attention)
    booking.crew = Crew(nobody, whole, 0, False, 1, NEVER, False, share, load)
    return booking


def _duties(plant: ir.Plant) -> Iterator[tuple[ir.Crew, calendar.Hours]]:
    for name, unit in plant.units.items():
        hours = plant.availability.on(name)
        yield from ((crew, hours.runs) for crew in unit.crews)
        if unit.setup_crew:
            yield unit.setup_crew, hours.setup


def _in_a_year(seconds: ClockSet) -> int:
    return seconds.passed(52 * WEEK)
