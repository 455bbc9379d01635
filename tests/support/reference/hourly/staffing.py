"""Finds people for all duties, by trying everyone in every place."""

from collections import Counter
from typing import NamedTuple

from hfsdsl.plant.ir import Crew
from tests.support.reference.hourly.clock import whole
from tests.support.reference.hourly.runs import Work


class Place(NamedTuple):
    """The hours for which one person is wanted."""

    work: Work
    line: int
    crew: Crew
    hours: tuple[int, ...]
    person: str | None = None


def roster(clock, works, *, is_whole):
    """The filled places, or None. Balance is judged only once the plan is whole."""
    places = [
        Place(work, line, crew, _part(crew, work.hours))
        for work in works
        for line, (crew, size) in enumerate(work.crews)
        for _ in range(size)
    ]
    rosters = _rosters(clock, sorted(places, key=lambda place: place.hours), ())
    return next((each for each in rosters if not is_whole or _is_balanced(clock, each)), None)


def _part(crew, hours):
    if crew.part == "whole":
        return hours
    return hours[: whole(crew.seconds)] if crew.part == "first" else hours[-whole(crew.seconds) :]


def _rosters(clock, places, filled):
    if not places:
        yield filled
        return
    place, *others = places
    pool = clock.plant.pools[place.crew.pool]
    for person in pool.members:
        present = clock.present[pool.name, person]
        stays = next((n for n, hour in enumerate(place.hours) if hour not in present), None)
        if stays is None or (stays and pool.handover):
            served = place._replace(hours=place.hours[:stays], person=person)
            relief = [place._replace(hours=place.hours[stays:])] if stays else []
            if _can_take(served, filled):
                yield from _rosters(clock, relief + others, (*filled, served))


def _can_take(place, filled):
    theirs = [other for other in filled if other.person == place.person]
    for hour in place.hours:
        then = [other for other in theirs if hour in other.hours]
        if then and sum(other.crew.share for other in (place, *then)) > 1:
            return False
        if any(other.work is place.work for other in then):
            return False
    return True


def _is_balanced(clock, filled):
    plant = clock.plant
    served = {
        (
            place.crew.pool,
            plant.order_named[place.work.job.orders[0]].block,
            place.person,
            place.work,
        )
        for place in filled
        if place.work.job and place.work.job.orders
    }
    steps = Counter(each[:3] for each in served)
    for pool, block in {each[:2] for each in served}:
        counts = [steps[pool, block, name] for name in plant.balanced_members(pool, block)]
        if counts and max(counts) - min(counts) > 1:
            return False
    return True
