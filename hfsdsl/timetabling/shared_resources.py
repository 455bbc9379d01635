"""Precedences for people and tools.

Work that follows other work in the draft is kept behind it. So work can overlap only where it
overlapped in the draft, and no resource is asked for more at once than it was there.
"""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from hfsdsl.plant.problem import Problem
from hfsdsl.timetabling.precedence import Activity, Event, Moment, Place, Reason, add_precedence


class _Claim(NamedTuple):
    """A stretch in which a person or a tool is taken, with the events that bound it."""

    start: int  # as drafted
    end: int
    begins: Event | Moment
    ends: Sequence[Event | Moment]


def sequence_people(problem: Problem, activities: Sequence[Activity]) -> None:
    """Keeps each person's duties in their drafted order.

    The activities come in order of time. Places without a name hold nobody up.
    """
    plant = problem.plant
    places: dict[str, list[Place]] = defaultdict(list)
    relieved: dict[str, list[Place]] = defaultdict(list)  # by pool: who serves depends on the times
    for place in (place for activity in activities for place in activity.places):
        pool = plant.pools[place.crew.pool]
        if pool.handover:
            relieved[pool.name].append(place)
        elif place.operator in plant.operators:
            places[place.operator].append(place)
    booked = defaultdict(list)
    for duty in problem.booked:
        booked[duty.operator].append(_fixed(duty.start, duty.end))
    for name, own in places.items():
        comes = problem.operator_from(name)
        for place in own if comes else ():
            add_precedence(Moment(comes, comes), place.begins, Reason.ARRIVAL, name)
        hours = {place.begins.activity.runs for place in own}
        if len(hours) == 1 and not booked[name] and all(place.crew.is_full for place in own):
            for earlier, later in pairwise(own):
                add_precedence(earlier.ends, later.begins, Reason.OPERATOR, name)
        else:
            _keep_order([*map(_claim, own), *booked[name]], Reason.OPERATOR, name)
    for name, own in relieved.items():
        given = (claim for member in plant.pools[name].members for claim in booked[member])
        _keep_order(
            list(dict.fromkeys([*map(_claim, own), *given])), Reason.OPERATOR, f"the {name}"
        )


def sequence_tools(problem: Problem, routes: Sequence[Sequence[Activity]]) -> None:
    """Keeps the loans of each kind of tool in their drafted order."""
    plant, claims = problem.plant, defaultdict(list)
    needs = {stage.name: stage.needs for stage in plant.stages if stage.needs}
    index = plant.stage_index
    for batch in problem.earlier + problem.done if needs else ():
        steps = batch.steps
        for step, need in ((s, n) for s in steps for n in needs.get(s.stage, ())):
            end = [s for s in steps if index.get(s.stage, 0) <= index[need.until]][-1].release
            if batch.product in need.products and end > problem.now:
                claims[need.tools].append(_fixed(step.start, end))
    for route in routes if needs else ():
        for first, need in ((a, n) for a in route for n in needs.get(a.step.stage, ())):
            last = [a for a in route if index.get(a.step.stage, 0) <= index[need.until]][-1]
            if first.batch.product in need.products:
                claim = _Claim(first.step.start, last.step.release, first.begins, last.releases)
                claims[need.tools].append(claim)
    for name, own in claims.items():
        _keep_order([claim for claim in own if claim.start < claim.end], Reason.TOOLS, name)


def _fixed(start: int, end: int) -> _Claim:
    return _Claim(start, end, Moment(start, start), (Moment(end, end),))


def _claim(place: Place) -> _Claim:
    return _Claim(place.begins.time, place.ends.time, place.begins, (place.ends,))


def _keep_order(claims: list[_Claim], reason: Reason, subject: str) -> None:
    """Leaves out precedences that follow from others."""
    claims.sort(key=lambda claim: (claim.start, claim.end))
    running: list[tuple[int, int]] = []
    latest: list[_Claim] = []  # those that have ended, with no other wholly after them
    for number, claim in enumerate(claims):
        while running and running[0][0] <= claim.start:
            ended = claims[heappop(running)[1]]
            latest = [*(other for other in latest if other.end > ended.start), ended]
        for end in (end for other in latest for end in other.ends):
            add_precedence(end, claim.begins, reason, subject)
        heappush(running, (claim.end, number))
