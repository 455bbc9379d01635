"""What the chart's marks and colours stand for."""

from collections.abc import Iterable

from hfsdsl.reports.gantt.drawing import Drawing
from hfsdsl.reports.palette import Look

_MEANINGS = {
    "work": "Work",
    "setup": "Setup",
    "holding": "Holding",
    "down": "Down",
    "away": "Not available",
    "critical": "Sets the finish",
    "wait": "Wait",
    "break": "Break",
    "fold": "Night or idle time, left out",
    "now": "Replanned from here",
    "finish": "Finish",
}


def key(drawings: Iterable[Drawing]) -> list[tuple[str, str]]:
    """Each kind of mark that is drawn, with its meaning."""
    drawn = {kind for drawing in drawings for kind in drawing.kinds}
    return [(kind, meaning) for kind, meaning in _MEANINGS.items() if kind in drawn]


def caption(look: Look) -> str:
    return look.name if look.code == look.name else f"{look.name} ({look.code})"
