"""The times in a schedule file, each given in working minutes, on the clock, or both."""

from datetime import datetime

from hfsdsl.plant import wording
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic
from hfsdsl.verify.schedule_file.fields import YEARS, DocumentFaults, Fields
from hfsdsl.verify.schedule_file.json_file import Address


class TimeReader:
    """Turns a field and its `_at` twin into working seconds, and notes where they disagree."""

    def __init__(self, plant: Plant, top: Fields) -> None:
        self.calendar = calendar = plant.calendar
        self.known: dict[datetime, int] = {}
        saved_start = self._moment(top, "start") if calendar.origin else None
        self.offset = self._working(saved_start) if saved_start else 0
        self.span = range(-(10**11), 10**11)
        if calendar.origin:
            first, last = (self._working(datetime(year, 1, 1)) for year in (YEARS[0], YEARS[-1]))
            self.span = range(first, last)
        self.disagreements: list[tuple[Address, int, int]] = []
        self.ignored: Address | None = None

    def time(self, fields: Fields, key: str) -> int:
        minutes, twin = fields.number(key), f"{key}_at"
        by_minutes = None if minutes is None else round(minutes * 60) + self.offset
        moment = self._moment(fields, twin)
        if moment and self.calendar.origin:
            time = self._working(moment)
            if by_minutes is not None and by_minutes != time:
                self.disagreements.append(((*fields.address, twin), time, by_minutes))
            return time
        if moment and not self.ignored:
            self.ignored = (*fields.address, twin)
        if by_minutes is None and (moment or fields.values.get(twin) is None):
            fields.fault(key, "a number of working minutes")
        elif by_minutes is not None and by_minutes not in self.span:
            fields.fault(key, "a time within the calendar")
        return by_minutes or 0

    def reported(self, fields: Fields, key: str, time: int) -> int | None:
        """The clock time of a step's start or end, if the file says that it was reported."""
        if key not in fields.names("reported"):
            return None
        moment = self._moment(fields, f"{key}_at") if self.calendar.origin else None
        return self.calendar.clock_at(moment) if moment else self.calendar.start_clock(time)

    def warnings(self, faults: DocumentFaults) -> tuple[Diagnostic, ...]:
        found: list[tuple[Address, str]] = []
        if self.offset:
            start = wording.start_time(self.calendar, 0)
            message = f"is not the plant's start, {start}, so the saved minutes disagree with it"
            found.append((("start",), f"{message}; the plan keeps its clock times"))
        if self.disagreements:
            address, time, by_minutes = self.disagreements[0]
            others = len(self.disagreements) - 1
            message = (
                f"and its minutes disagree by {wording.duration(abs(time - by_minutes))}"
                f"{f', as do those of {others} more' if others else ''}; the `_at` fields decide"
            )
            found.append((address, message))
        if self.ignored:
            found.append((self.ignored, "is not used, since the plant has no date; minutes decide"))
        return tuple(faults.diagnostic(*warning, level="warning") for warning in found)

    def _moment(self, fields: Fields, key: str) -> datetime | None:
        return fields.moment(key, may_have_offset=self.calendar.zone is not None)

    def _working(self, moment: datetime) -> int:
        if moment not in self.known:
            self.known[moment] = self.calendar.working_at(moment)
        return self.known[moment]
