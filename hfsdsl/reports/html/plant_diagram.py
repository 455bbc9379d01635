"""The plant's units and pipes as a drawing: a column for each stage."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle, islice, pairwise
from statistics import fmean

from hfsdsl.plant.concepts.routes import networks
from hfsdsl.plant.ir import Plant, Stage, Unit
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.analysis.equipment import capacity, crew_size, stage_rules
from hfsdsl.reports.formatting.markup import render, shortened
from hfsdsl.reports.formatting.text import first_few
from hfsdsl.reports.palette import PIPE_COLOURS

MARGIN, TOP = 24, 76
BOX_WIDTH, GAP = 196, 104
LINE, SPACING = 15, 10
PLAIN_PIPE = "#566573"


@dataclass
class Slot:
    """A place in a column: a unit's box, or the room for a pipe that passes the stage by."""

    rank: float  # from the top, between 0 and 1
    height: int = 0
    unit: Unit | None = None
    lines: list[str] = field(default_factory=list)
    x: int = 0
    y: float = 0

    @property
    def middle(self) -> float:
        return self.y + self.height / 2


@dataclass
class Outlet:
    """The pipes from one unit or, without `connect`, from all units of a stage."""

    sources: tuple[str, ...]
    targets: list[str]
    colour: str
    bypasses: dict[int, Slot] = field(default_factory=dict)  # by column


@dataclass(frozen=True)
class Pipe:
    """One connection as it is drawn."""

    source: str
    target: str
    path: str
    colour: str
    is_used: bool


def plant_diagram_svg(plant: Plant) -> str:
    """Draws a plant's stages, units and pipes."""
    used_units, used_pipes, stranded = _in_use(plant)
    boxes = {unit.name: _box(plant, unit, unit.name in used_units) for unit in plant.units.values()}
    columns = [[boxes[name] for name in stage.units] for stage in plant.stages]
    outlets = [outlet for stage in plant.stages for outlet in _outlets(plant, stage)]
    for outlet in outlets:
        _reserve_bypasses(plant, outlet, boxes, columns)
    rules = [[shortened(r, 11, BOX_WIDTH + GAP / 2) for r in stage_rules(s)] for s in plant.stages]
    bottom = _arrange(columns, TOP + 14 + LINE * max(map(len, rules), default=0))
    pipes = [pipe for o in outlets for pipe in _pipes(plant, o, boxes, used_pipes)]
    width = max(2 * MARGIN + len(columns) * (BOX_WIDTH + GAP) - GAP // 2, 620)
    notes = [shortened(note, 12, width - 2 * MARGIN) for note in _notes(outlets, pipes, stranded)]
    return render(
        "layout.svg",
        title=shortened(plant.title or wording.UNNAMED_PLANT, 18, width - 2 * MARGIN),
        stages=[
            (column[0].x, shortened(stage.name, 14, BOX_WIDTH), lines)
            for stage, column, lines in zip(plant.stages, columns, rules, strict=True)
        ],
        boxes=boxes.values(),
        used_units=used_units,
        pipes=pipes,
        notes=notes,
        width=width,
        bottom=bottom,
        margin=MARGIN,
        top=TOP,
        line=LINE,
        box_width=BOX_WIDTH,
    )


def _in_use(plant: Plant) -> tuple[set[str], set[tuple[str, str | None]], list[str]]:
    """The units and pipes that lie on some product's route, and the products without one."""
    found = {product: networks(plant, product) for product in plant.products}
    graphs = (network.onward for each in found.values() for network in each)
    pipes = {
        (unit, other) for graph in graphs for unit, onward in graph.items() for other in onward
    }
    return {unit for unit, _ in pipes}, pipes, [name for name in found if not found[name]]


def _box(plant: Plant, unit: Unit, is_used: bool) -> Slot:
    crew = f"crew {crew_size(unit)}" if unit.crew else ""
    facts = (
        capacity(plant, unit),
        crew,
        _takes(plant, unit),
        "" if is_used else "on no product's route",
    )
    lines = [shortened(unit.name, 13, BOX_WIDTH - 20)]
    lines += [shortened(fact, 11, BOX_WIDTH - 14) for fact in facts if fact]
    siblings = plant.stage_of(unit.name).units
    return Slot(
        (siblings.index(unit.name) + 0.5) / len(siblings), LINE * len(lines) + 12, unit, lines
    )


def _takes(plant: Plant, unit: Unit) -> str:
    """By the name of a family, where there is one for just these products."""
    if len(unit.time) == len(plant.products):
        return "takes all products"
    family = next((name for name, members in plant.families.items() if members == {*unit.time}), "")
    names = family or ", ".join(unit.time)
    if 0 < len(names) <= 20:
        return f"takes {names}"
    return f"takes {len(unit.time)} of {counted(len(plant.products), 'product')}"


def _outlets(plant: Plant, stage: Stage) -> Iterator[Outlet]:
    units = [plant.units[name] for name in stage.units]
    if any(unit.feeds is not None for unit in units):
        # Out of step with the stage before, whose bypasses run beside these pipes.
        colours = islice(cycle(PIPE_COLOURS), 3 * plant.stage_index[stage.name], None)
        for unit, colour in zip(units, colours, strict=False):
            if unit.feeds:
                yield Outlet((unit.name,), [n for n in plant.units if n in unit.feeds], colour)
        return
    targets: list[str] = []
    for later in plant.stages[plant.stage_index[stage.name] + 1 :]:
        targets += later.units
        if not (later.optional or later.skip):
            break
    if targets:
        yield Outlet(stage.units, targets, PLAIN_PIPE)


def _column(plant: Plant, unit: str) -> int:
    return plant.stage_index[plant.units[unit].stage]


def _reserve_bypasses(
    plant: Plant, outlet: Outlet, boxes: dict[str, Slot], columns: list[list[Slot]]
) -> None:
    for index in range(_column(plant, outlet.sources[0]) + 1, _column(plant, outlet.targets[-1])):
        beyond = [name for name in outlet.targets if _column(plant, name) > index]
        ends = (fmean(boxes[name].rank for name in names) for names in (outlet.sources, beyond))
        outlet.bypasses[index] = Slot(fmean(ends))
        columns[index].append(outlet.bypasses[index])


def _arrange(columns: list[list[Slot]], top: int) -> float:
    """Spreads each column over the height of the tallest, and returns the bottom."""
    tallest = max((sum(slot.height + SPACING for slot in column) for column in columns), default=0)
    for index, column in enumerate(columns):
        gap = (tallest - sum(slot.height for slot in column)) / len(column)
        y = top + gap / 2
        for slot in sorted(column, key=lambda slot: slot.rank):
            slot.x, slot.y = MARGIN + index * (BOX_WIDTH + GAP), y
            y += slot.height + gap
    return top + tallest


def _pipes(
    plant: Plant, outlet: Outlet, boxes: dict[str, Slot], used: set[tuple[str, str | None]]
) -> Iterator[Pipe]:
    sources = [boxes[name] for name in outlet.sources]
    right = sources[0].x + BOX_WIDTH
    start = (right + GAP / 2 * (len(sources) > 1), fmean(box.middle for box in sources))
    for name, box in zip(outlet.sources, sources, strict=True) if len(sources) > 1 else ():
        yield Pipe(name, "", _curve([(right, box.middle), start]), outlet.colour, is_used=True)
    for target in outlet.targets:
        points = [start]
        for index, slot in outlet.bypasses.items():
            if index < _column(plant, target):
                points += [(slot.x, slot.y), (slot.x + BOX_WIDTH, slot.y)]
        points.append((boxes[target].x, boxes[target].middle))
        is_used = any((name, target) in used for name in outlet.sources)
        source = outlet.sources[0] if len(sources) == 1 else ""
        yield Pipe(source, target, _curve(points), outlet.colour, is_used)


def _curve(points: list[tuple[float, float]]) -> str:
    path = "M{:.0f} {:.0f}".format(*points[0])
    for (x1, y1), (x2, y2) in pairwise(points):
        middle = (x1 + x2) / 2
        path += f"C{middle:.0f} {y1:.0f} {middle:.0f} {y2:.0f} {x2:.0f} {y2:.0f}"
    return path


def _notes(outlets: list[Outlet], pipes: list[Pipe], stranded: list[str]) -> Iterator[str]:
    if any(len(outlet.sources) > 1 for outlet in outlets):
        yield "Where grey pipes meet, the stage has no connect, so every pair is allowed."
    if not all(pipe.is_used for pipe in pipes):
        yield "A dashed pipe lies on no product's route."
    if stranded:
        yield f"No route for {first_few(stranded, 4)}."
