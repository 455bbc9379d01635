"""Local dates and times against the clock. They part company only in a time zone's summer."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

SECOND = timedelta(seconds=1)
# Shifts follow the changes of summer time from a year before the plan's start to this many after.
YEARS_FOLLOWED = 20


@dataclass(frozen=True)
class LocalTime:
    """Converts between local moments and clock time, which is 0 at the origin."""

    origin: datetime  # without a zone
    zone: str | None

    def clock(self, moment: datetime) -> int:
        """A time that does not exist moves on by the gap; one that exists twice is the first."""
        if self.zone is None:
            return (moment.replace(tzinfo=None) - self.origin) // SECOND
        moment = moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(self.zone))
        return (moment.astimezone(UTC) - self._zero) // SECOND

    def clock_on(self, day: date, second: int = 0) -> int:
        """For a time of day, which may lie past the next midnight."""
        return self.clock(datetime.combine(day, time()) + second * SECOND)

    def moment(self, clock: int) -> datetime:
        """It carries the zone, if there is one."""
        if self.zone is None:
            return self.origin + clock * SECOND
        return (self._zero + clock * SECOND).astimezone(ZoneInfo(self.zone))

    @cached_property
    def changes(self) -> list[date]:
        """Each day whose noon has another offset from UTC than the noon before."""
        if self.zone is None:
            return []
        zone, noon = ZoneInfo(self.zone), datetime.combine(self.origin, time(12))

        def offset(days: int) -> timedelta | None:
            return zone.utcoffset(noon + timedelta(days))

        weeks = (7 * week for week in range(-53, 53 * YEARS_FOLLOWED))
        return [
            noon.date() + timedelta(day)
            for first in weeks
            if offset(first) != offset(first + 7)
            for day in range(first + 1, first + 8)
            if offset(day) != offset(day - 1)
        ]

    @cached_property
    def _zero(self) -> datetime:
        assert self.zone is not None
        return self.origin.replace(tzinfo=ZoneInfo(self.zone)).astimezone(UTC)
