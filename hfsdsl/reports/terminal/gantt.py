"""A Gantt chart in characters. The axis is working time, so pauses take no room."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from rich.cells import cell_len, set_cell_size

from hfsdsl.plant.calendar import DAY
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan
from hfsdsl.reports.analysis.facts import Activity, beginning, by_unit, makespan
from hfsdsl.reports.analysis.utilisation import emptied_at
from hfsdsl.reports.formatting.clock import Clock, second_of_day, tick_steps, time_of_day
from hfsdsl.reports.formatting.text import first_few
from hfsdsl.reports.palette import Look, looks
from hfsdsl.reports.terminal.screen import INDENT, Piece, Screen

WIDEST_NAME = 14
MOST_CODES = 30


@dataclass(frozen=True)
class Glyphs:
    """The characters with which the chart is drawn."""

    work: str
    setup: str
    holding: str
    down: str
    rule: str
    tick: str


BLOCKS = Glyphs("█", "░", "─", "×", "─", "┬")
ASCII = Glyphs("#", "/", "-", "x", "-", "+")


@dataclass(frozen=True)
class Scale:
    """Maps working times to the columns of the terminal, and back."""

    start: int
    end: int
    columns: int

    def cells(self, start: int, end: int) -> range:
        return range(self.column(start), self.column(end))

    def time(self, column: int) -> int:
        return self.start + (self.end - self.start) * column // self.columns

    def column(self, time: int) -> int:
        column = round((time - self.start) * self.columns / (self.end - self.start))
        return min(max(column, 0), self.columns)


def draw_gantt(screen: Screen, plant: Plant, plan: Plan) -> None:
    start, end = beginning(plan), makespan(plan)
    if start == end:
        return
    emptied = emptied_at(plant, plan)
    rows = {unit: work for unit, work in by_unit(plant, plan).items() if work or unit in emptied}
    margin = min(max(cell_len(screen.safe(unit)) for unit in rows), WIDEST_NAME) + 1
    scale = Scale(start, end, screen.width - len(INDENT) - margin - 1)
    glyphs = BLOCKS if screen.console.encoding.startswith("utf") else ASCII
    painter = _Painter(screen, plant, scale, glyphs, looks(plant, plan))
    clock = Clock(plant.calendar)
    screen.heading("Chart", "pauses left out" if plant.calendar.has_pauses else "")
    for text in _axis(scale, clock, glyphs):
        screen.line((INDENT + " " * margin + text, "dim"))
    for unit, work in rows.items():
        name = set_cell_size(screen.safe(unit), margin - 1)
        screen.line((f"{INDENT}{name} ", ""), *painter.row(unit, work, emptied.get(unit, 0)))
    screen.line()
    key = f"{glyphs.work} work   {glyphs.setup} setup   {glyphs.holding} holding"
    has_down = any(
        plant.availability.forbidden(unit, start, end) for unit in plant.units if unit in rows
    )
    screen.paragraph(key + (f"   {glyphs.down} down" if has_down else ""), "dim", INDENT)
    codes = [f"{x.code}={x.name}" for x in painter.looks.values() if x.name in painter.coded]
    if codes:
        screen.paragraph(first_few(codes, MOST_CODES), "dim", INDENT)


class _Painter:
    """Draws the chart's rows in characters."""

    def __init__(
        self, screen: Screen, plant: Plant, scale: Scale, glyphs: Glyphs, looks: dict[str, Look]
    ) -> None:
        self.screen, self.plant, self.scale, self.glyphs = screen, plant, scale, glyphs
        self.looks = looks
        self.coded: set[str] = set()  # products that some bar names by their code

    def row(self, unit: str, work: list[Activity], emptied: int) -> Iterator[Piece]:
        cells: list[Piece] = [(" ", "")] * self.scale.columns

        def paint(start: int, end: int, glyph: str, style: str) -> None:
            for column in self.scale.cells(start, end):
                cells[column] = glyph, style

        down = self.plant.availability.forbidden
        for window in (
            down(unit, self.scale.start, self.scale.end) if unit in self.plant.units else ()
        ):
            paint(window.start, window.end, self.glyphs.down, "red")
        paint(0, emptied, self.glyphs.holding, "dim")
        for activity in work:
            look, step = self.looks[activity.batch.product], activity.step
            if activity.is_setup:
                paint(activity.work.start, activity.work.end, self.glyphs.setup, "dim")
                continue
            paint(step.end, step.release, self.glyphs.holding, look.fill)
            paint(step.start, step.end, self.glyphs.holding, look.fill)
            for period in activity.hours(self.plant).periods(step.start, step.end):
                span = self.scale.cells(*period)
                cells[span.start : span.stop] = self._bar(look, len(span))
            # Work that is shorter than a column must not leave its row empty.
            column = min(self.scale.column(step.start), len(cells) - 1)
            if cells[column][0] == " ":
                cells[column] = self.glyphs.work, look.fill
        while cells and cells[-1] == (" ", ""):
            cells.pop()
        for style, run in groupby(cells, key=lambda cell: cell[1]):
            yield "".join(glyph for glyph, _ in run), style

    def _bar(self, look: Look, length: int) -> list[Piece]:
        """A label that fits, then blocks. One piece for each column, even for wide characters."""
        labels = (self.screen.safe(text) for text in (look.name, look.code))
        label = next((text for text in labels if cell_len(text) < length), "")
        if label and label != self.screen.safe(look.name):
            self.coded.add(look.name)
        lettered = f"{look.ink} on {look.fill}"
        used = cell_len(label)
        head = [(label, lettered), *[("", lettered)] * (used - 1)] if used else []
        return head + [(self.glyphs.work, look.fill)] * (length - used)


def _axis(scale: Scale, clock: Clock, glyphs: Glyphs) -> Iterator[str]:
    days, times = [" "] * scale.columns, [" "] * scale.columns
    rule = [glyphs.rule] * scale.columns
    ticks = list(_ticks(scale, clock))
    # The first tick of each day goes first, so that no other takes its room.
    firsts = [next(run) for _, run in groupby(ticks, key=lambda tick: clock.day(tick[1]))]
    named = [tick for tick in firsts if _write(days, tick[0], clock.day(tick[1]))]
    shown = {clock.day(time) for _, time in named}
    for column, time in (*named, *ticks):
        moment = clock.calendar.start_at(time)
        label = time_of_day(moment) if moment else clock.start(time)
        if clock.day(time) in shown and _write(times, column, label):
            rule[column] = glyphs.tick
    only_days = len(ticks) == len(firsts) > 1
    rows = (days, rule) if only_days else (days, times, rule)
    yield from filter(None, ("".join(row).rstrip() for row in rows))


def _write(row: list[str], column: int, text: str) -> bool:
    """Only if there is room, with a space on both sides."""
    end = column + len(text)
    if end > len(row) or "".join(row[max(column - 1, 0) : end + 1]).strip():
        return False
    row[column:end] = text
    return True


def _ticks(scale: Scale, clock: Clock) -> Iterator[tuple[int, int]]:
    """Columns with their times: the first, and those in which a round clock time falls."""
    calendar = clock.calendar
    least = (scale.end - scale.start) * (7 if clock.is_dated else 11) / scale.columns
    step = next((step for step in tick_steps(clock.is_dated) if step >= least), DAY)
    offset = second_of_day(calendar.origin)
    if calendar.has_pauses and step > 2 * 3600:
        step = DAY  # a mark where each day's work begins
    yield 0, scale.start
    for column in range(1, scale.columns):
        clock_time = calendar.start_clock(scale.time(column + 1) - 1) + offset
        time = calendar.working(clock_time // step * step - offset)
        if time >= scale.time(column):
            yield column, time
