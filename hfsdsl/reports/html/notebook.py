"""The summary and the chart as a piece of HTML for a notebook's cell.

The chart is an image, and the text has inline styles only. So nothing restyles the notebook, two
charts cannot mix up their patterns, and no script is needed.
"""

from base64 import b64encode

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.formatting.markup import render
from hfsdsl.reports.gantt.svg import gantt_svg
from hfsdsl.reports.html.overview import figures


def notebook_html(plant: Plant, schedule: Schedule) -> str:
    """The page's figures, then the chart or why there is no plan, then the notes."""
    return render(
        "notebook.html",
        title=plant.title or wording.UNTITLED,
        figures=list(figures(plant, schedule)),
        chart=b64encode(gantt_svg(plant, schedule)).decode() if schedule.batches else None,
        schedule=schedule,
        wording=wording,
    )
