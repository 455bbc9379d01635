"""The plan as one HTML file that needs no network."""

from dataclasses import dataclass
from statistics import median

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis import utilisation, wording
from hfsdsl.reports.analysis.changes import change_counts, change_rows, crew_changes
from hfsdsl.reports.analysis.orders import order_rows
from hfsdsl.reports.formatting import text
from hfsdsl.reports.formatting.markup import render
from hfsdsl.reports.gantt.axis import Axis, plan_axis
from hfsdsl.reports.gantt.days import SHEET_WIDTH, Sheet, day_sheets
from hfsdsl.reports.gantt.drawing import RIGHT_MARGIN, Drawing, draw
from hfsdsl.reports.gantt.key import caption, key
from hfsdsl.reports.gantt.labels import Widths
from hfsdsl.reports.gantt.tracks import Tracks
from hfsdsl.reports.html.overview import chain_summary, figures

# Widths of the chart in pixels.
NARROWEST, WITHOUT_SCRIPT = 560, 960
DEEPEST_ZOOM = (8_000, 48_000)
TYPICAL_BAR = 320  # at the deepest zoom
BUSIEST_UNITS = 3


@dataclass(frozen=True)
class View:
    name: str
    drawing: Drawing
    sheets: list[Sheet]


def page_bytes(plant: Plant, schedule: Schedule) -> bytes:
    plan, source = schedule.batches, Tracks(plant, schedule)
    views = _views(source) if plan else []
    changes = schedule.changes if schedule.has_plan else None
    return render(
        "page.html",
        title=plant.title or wording.UNTITLED,
        plant=plant,
        schedule=schedule,
        source=source,
        figures=list(figures(plant, schedule)),
        busiest=utilisation.busiest(plant, plan, BUSIEST_UNITS),
        views=views,
        key=key,
        why=chain_summary(source.chain) if source.chain else "",
        orders=list(order_rows(plant, plan)) if schedule.has_plan else [],
        changes=change_rows(plant, changes) if changes else None,
        change_counts=change_counts,
        crew_changes=crew_changes(plant, changes, source.names) if changes else "",
        first_width=WITHOUT_SCRIPT,
        sheet_width=SHEET_WIDTH,
        right_margin=RIGHT_MARGIN,
        caption=caption,
        text=text,
        wording=wording,
    ).encode()


def _views(source: Tracks) -> list[View]:
    axis = plan_axis(source.plant.calendar, source.plan)
    widths = Widths(NARROWEST, _widest(source, axis) + 1)
    return [
        View(
            name,
            draw(source, [source.of_chain, *tracks], axis, widths),
            list(day_sheets(source, tracks)),
        )
        for name, tracks in (("unit", source.by_unit), ("operator", source.by_operator))
        if tracks
    ]


def _widest(source: Tracks, axis: Axis) -> int:
    typical = median(step.end - step.start for batch in source.plan for step in batch.steps)
    least, most = DEEPEST_ZOOM
    return round(min(max(TYPICAL_BAR * axis.length / max(typical, 1), least), most))
