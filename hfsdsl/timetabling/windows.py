"""How far an activity must move to keep to its hours, its people's, and its unit's downtime."""

from collections.abc import Iterator
from typing import NamedTuple

from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.ir import Plant, Window
from hfsdsl.timetabling.precedence import Activity, Event, Place, Reason


class Push(NamedTuple):
    """A start before which an activity does not fit."""

    start: int
    reason: Reason
    subject: str = ""


def pushes(plant: Plant, activity: Activity) -> Iterator[Push]:
    """Nothing, if it fits where it is."""
    unit, start = activity.step.unit, activity.start
    if (opens := activity.opens.first_open(start)) > start:
        yield Push(opens, Reason.HOURS, unit)
        return
    for window in _downtime_met(plant, activity):
        yield Push(window.end, Reason.DOWNTIME, unit)
    if (shift_end := _shift_end_met(plant, activity)) is not None:
        shifts = plant.calendar.worked_shifts(start, shift_end, plant.units[unit].works)
        later = (shift.start for shift in shifts if shift.start > start)
        yield Push(min(later, default=shift_end), Reason.SHIFT, activity.step.stage)
    for place, present, missed in _absences_met(plant, activity):
        back = present.first_open(missed.first_open(place.begins.time))
        yield Push(place.begins.start_from(back), Reason.ABSENCE, place.operator)


def pulls(plant: Plant, activity: Activity) -> Iterator[tuple[Activity, int]]:
    """The same backwards: a latest start for it, or for an activity that its release waits for."""
    if (opens := activity.opens.start_to_end_by(activity.start, 0)) < activity.start:
        yield activity, opens
        return
    for window in _downtime_met(plant, activity):
        for event in activity.releases:
            limit = window.closing
            yield (
                event.activity,
                event.start_by(limit.latest_start if event.is_start else limit.seconds),
            )
    if (shift_end := _shift_end_met(plant, activity)) is not None:
        yield activity, activity.ends.start_by(shift_end)
    for place, present, missed in _absences_met(plant, activity):
        last_missed = missed.start_to_end_by(max(place.ends.time, place.begins.time + 1), 1)
        yield (
            activity,
            place.ends.start_by(
                present.start_to_end_by(last_missed, 1) + (not place.ends.is_start)
            ),
        )


def _downtime_met(plant: Plant, activity: Activity) -> Iterator[Window]:
    unit = plant.units.get(activity.step.unit)
    if unit and (unit.down or unit.weekly_down):
        for window in plant.availability.forbidden(unit.name, activity.start, activity.release):
            if activity.start < window.end and any(_is_past(e, window) for e in activity.releases):
                yield window


def _is_past(event: Event, window: Window) -> bool:
    return event.time > (window.closing.latest_start if event.is_start else window.start)


def _shift_end_met(plant: Plant, activity: Activity) -> int | None:
    unit = activity.step.unit
    if activity.is_setup or unit not in plant.units or not plant.stage_of(unit).within_shift:
        return None
    shift_end = plant.availability.shift_end(unit, activity.start)
    return shift_end if activity.ends.time > shift_end else None


def _absences_met(plant: Plant, activity: Activity) -> Iterator[tuple[Place, Hours, Hours]]:
    """Each place whose person is missed, with the activity's hours that they serve and miss."""
    for place in activity.places:
        pool = plant.pools[place.crew.pool]
        if place.operator not in plant.operators or pool.handover:
            continue
        presence = plant.availability.presence(pool.name, place.operator)
        if presence.is_whole:
            continue
        missed, start, end = activity.runs.without(presence), place.begins.time, place.ends.time
        # Work of no length needs nobody beyond that moment, unless it follows a pause.
        end += start == end and (
            plant.calendar.pauses_at(start) or not presence.between(start - 1, start)
        )
        if missed.between(start, end):
            yield place, activity.runs.without(missed), missed
