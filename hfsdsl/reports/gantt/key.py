"""What the chart's marks and colours stand for."""

from collections.abc import Iterable

from hfsdsl.reports.gantt.layout.drawing import Drawing
from hfsdsl.reports.palette import Look

MEANINGS = {
    "work": "Work",
    "standstill": "Stands still",
    "duty": "Crew on duty",
    "transfer": "Transfer",
    "overlap": "Overlaps the step before",
    "reported": "Reported times",
    "pinned": "Pinned",
    "scrapped": "Scrapped",
    "setup": "Setup",
    "clean": "Clean",
    "holding": "Holding",
    "closed": "Outside its hours",
    "pause": "Pause",
    "down": "Down",
    "away": "Not available",
    "due": "Due",
    "missed": "Due, and missed",
    "late": "Late",
    "overdue": "Work past its due time",
    "critical": "Sets the finish",
    "wait": "Wait",
    "room": "Room in store",
    "fold": "Night or idle time, left out",
    "clock-change": "The clocks change",
    "now": "Replanned from here",
    "finish": "Finish",
}


def key(drawings: Iterable[Drawing]) -> list[tuple[str, str]]:
    """Each kind of mark that is drawn, with its meaning."""
    drawn = {kind for drawing in drawings for kind in drawing.kinds}
    return [(kind, meaning) for kind, meaning in MEANINGS.items() if kind in drawn]


def caption(look: Look) -> str:
    return look.name if look.code == look.name else f"{look.name} ({look.code})"
