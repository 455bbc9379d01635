"""The plant's time zone, and times that are written with an offset from UTC."""

from datetime import UTC, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from hfsdsl.language.diagnostics.findings import FaultError, nearest
from hfsdsl.language.expressions.moments import When, at
from hfsdsl.language.syntax.includes import Program


def read_zone(program: Program) -> str | None:
    """The name in the `timezone` statement, which must be one of the tz database."""
    statement = program.outermost("timezone")
    if statement is None:
        return None
    name = statement[0].name
    if name in _zones():
        return name
    by_city = {zone.rpartition("/")[2]: zone for zone in sorted(_zones())}
    city = nearest(name.rpartition("/")[2], by_city)
    meant = nearest(name, sorted(_zones())) or (city and by_city[city])
    hint = f'did you mean "{meant}"?' if meant else 'name a region and a city: "Europe/Berlin"'
    raise FaultError("unknown-zone", f"no time zone is called '{name}'", statement[0].span, hint)


def in_local_time(when: When, offset: str, zone: str | None) -> When:
    """The plant's time for one that is written with an offset, such as `+02:00` or `Z`."""
    if zone is None:
        message = "this time has a zone, but the plant has none"
        hint = 'leave the zone out, or give the plant one, as in `timezone "Europe/Berlin"`'
        raise FaultError("time-zone", message, when.span, hint)
    if when.day is None or when.clock is None:
        hint = "write it like 2026-03-02 14:00+01:00"
        raise FaultError("time-zone", "a time with a zone needs its date", when.span, hint)
    digits = "".join(filter(str.isdigit, offset))
    hours, minutes = int(digits[:2] or 0), int(digits[2:] or 0)
    if hours > 14 or minutes > 59:
        message = f"no time zone has the offset {offset}"
        raise FaultError("time-zone", message, when.span, "offsets run from -12:00 to +14:00")
    ahead = timedelta(hours=hours, minutes=minutes) * (-1 if offset[0] == "-" else 1)
    local = (at(when.day, when.clock) - ahead).replace(tzinfo=UTC).astimezone(ZoneInfo(zone))
    clock = local.hour * 3600 + local.minute * 60 + local.second
    return When(when.span, local.date(), clock, fold=local.fold)


@cache
def _zones() -> frozenset[str]:
    # A plant must mean the same on every machine, which `localtime` would not.
    return frozenset(available_timezones() - {"localtime"})
