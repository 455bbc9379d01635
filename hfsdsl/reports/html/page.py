"""The plan as one HTML file that needs no network."""

from statistics import median

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.analysis.changes import change_counts, change_rows, crew_changes
from hfsdsl.reports.analysis.materials import Materials
from hfsdsl.reports.analysis.orders import order_rows
from hfsdsl.reports.formatting import text
from hfsdsl.reports.formatting.markup import render
from hfsdsl.reports.gantt.key import caption, key
from hfsdsl.reports.gantt.layout.drawing import RIGHT_MARGIN, Drawing, draw
from hfsdsl.reports.gantt.layout.labels import Widths
from hfsdsl.reports.gantt.tracks import Tracks
from hfsdsl.reports.html.ingredient_sources import feeds
from hfsdsl.reports.html.overview import chain_summary, explanations, figures
from hfsdsl.reports.html.pinning import pin_facts
from hfsdsl.reports.html.work_lists import work_lists, working_days

# Widths of the chart in pixels.
NARROWEST, WITHOUT_SCRIPT = 560, 960
DEEPEST_ZOOM = (8_000, 48_000)
TYPICAL_BAR = 320  # at the deepest zoom


def page_bytes(plant: Plant, schedule: Schedule) -> bytes:
    """The page says what is late and why, then what runs where, and then what changed."""
    plan, source = schedule.batches, Tracks(plant, schedule)
    changes = schedule.changes if schedule.has_plan else None
    days = working_days(source) if plan else []
    return render(
        "page/page.html",
        title=plant.title or wording.UNTITLED,
        plant=plant,
        schedule=schedule,
        source=source,
        figures=list(figures(plant, schedule)),
        late=list(explanations(source)),
        views=_views(source) if plan else {},
        days=days,
        lists=list(work_lists(source, days)),
        facts={"feeds": list(feeds(source)), **pin_facts(source)} if plan else {},
        why=chain_summary(source),
        orders=list(order_rows(plant, plan)) if schedule.has_plan else [],
        store=Materials(plant, plan).store_rows(schedule.now) if plan else [],
        changes=change_rows(plant, changes) if changes else None,
        change_counts=change_counts,
        crew_changes=crew_changes(plant, changes, source.names) if changes else "",
        first_width=WITHOUT_SCRIPT,
        right_margin=RIGHT_MARGIN,
        key=key,
        caption=caption,
        text=text,
        wording=wording,
    ).encode()


def _views(source: Tracks) -> dict[str, Drawing]:
    widths = Widths(NARROWEST, _widest(source) + 1)
    views = {"unit": source.by_unit, "operator": source.by_operator}
    views = {name: tracks for name, tracks in views.items() if tracks}
    return dict(zip(views, draw(source, views.values(), widths, WITHOUT_SCRIPT), strict=True))


def _widest(source: Tracks) -> int:
    typical = median(step.end - step.start for batch in source.plan for step in batch.steps)
    least, most = DEEPEST_ZOOM
    return round(min(max(TYPICAL_BAR * source.axis.length / max(typical, 1), least), most))
