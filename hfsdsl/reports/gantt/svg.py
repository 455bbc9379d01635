"""The Gantt chart as one SVG picture."""

from collections.abc import Iterator
from dataclasses import dataclass

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.formatting.markup import render, shortened, text_width
from hfsdsl.reports.gantt.key import caption, key
from hfsdsl.reports.gantt.layout.drawing import RIGHT_MARGIN, draw, names_width
from hfsdsl.reports.gantt.layout.labels import Widths
from hfsdsl.reports.gantt.tracks import Tracks

WIDTH, MARGIN = 1200, 16
HEAD, KEY_LINE = 66, 20
BATCHES_FOR_A_WIDTH = 60  # a longer plan gets a wider picture, so that its bars keep labels
MOST_WIDTHS = 3
MOST_PRODUCTS = 60


@dataclass(frozen=True)
class KeyEntry:
    """One swatch of the chart's key, with its text."""

    x: int
    y: int
    text: str
    kind: str  # of mark, or empty for a product
    fill: str


def gantt_svg(plant: Plant, schedule: Schedule) -> bytes:
    plan = schedule.batches
    width = round(WIDTH * min(max(len(plan) / BATCHES_FOR_A_WIDTH, 1), MOST_WIDTHS))
    inner = width - 2 * MARGIN
    source, drawing, height = Tracks(plant, schedule), None, HEAD
    entries: list[KeyEntry] = []
    if plan:
        tracks = source.by_unit
        widths = Widths.just(inner - names_width(tracks) - RIGHT_MARGIN)
        (drawing,) = draw(source, [tracks], widths, widths.least)
        height += drawing.axis_height + drawing.height + 14
        products = [(caption(look), "", look.fill) for look in source.looks.values()]
        marks = [(meaning, kind, "") for kind, meaning in key([drawing])]
        for items in (products[:MOST_PRODUCTS], marks):
            entries += _flowed(items, height, inner)
            height = entries[-1].y + KEY_LINE
    return render(
        "gantt.svg",
        title=shortened(plant.title or wording.UNTITLED, 18, inner),
        summary=shortened(wording.one_line(plant, schedule), 12, inner),
        width=width,
        height=height + 8,
        margin=MARGIN,
        head=HEAD,
        drawing=drawing,
        entries=entries,
    ).encode()


def _flowed(items: list[tuple[str, str, str]], y: int, room: int) -> Iterator[KeyEntry]:
    x = 0
    for whole, kind, fill in items:
        text = shortened(whole, 11, 300)
        width = round(text_width(text, 11)) + (42 if kind else 30)
        if x and x + width > room:
            x, y = 0, y + KEY_LINE
        yield KeyEntry(x, y, text, kind, fill)
        x += width
