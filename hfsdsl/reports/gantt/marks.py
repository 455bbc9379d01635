"""What a chart is made of: tracks of marks, in clock time."""

from dataclasses import dataclass

from hfsdsl.reports.analysis.facts import Activity

Details = tuple[tuple[str, str], ...]
Part = tuple[str, int, int]  # a kind, a start and an end
Band = tuple[float, float]  # from the top to the bottom, in shares of a track's height

FULL: Band = (0.0, 1.0)


@dataclass(slots=True)
class Mark:
    """A bar, with what its tooltip says. `key.MEANINGS` lists the kinds."""

    kind: str
    start: int
    end: int
    title: str
    details: Details
    activity: Activity | None = None
    labels: tuple[str, ...] = ()  # the longest first
    traits: tuple[str, ...] = ()  # more kinds that hold for all of it
    parts: tuple[Part, ...] = ()  # kinds that hold for some of it
    band: Band = FULL
    product: str = ""  # whose colour it has


@dataclass(frozen=True)
class Track:
    """A row of the chart."""

    kind: str  # unit, operator, stock, chain or orders
    group: str
    name: str
    marks: list[Mark]
    remark: str = ""  # the share of its hours for which it is in use; for stock, the scale
