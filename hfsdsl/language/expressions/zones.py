"""The plant's time zone."""

from functools import cache
from zoneinfo import available_timezones

from hfsdsl.language.diagnostics.findings import FaultError, nearest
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


@cache
def _zones() -> frozenset[str]:
    # A plant must mean the same on every machine, which `localtime` would not.
    return frozenset(available_timezones() - {"localtime"})
