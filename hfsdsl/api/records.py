"""The records in a `Result`. Times are working minutes, or clock times where named `_at`."""

from dataclasses import dataclass
from datetime import date, datetime


@dataclass(frozen=True, slots=True)
class Duty:
    """One person's part in a step or a setup, at a share of their attention."""

    operator: str
    share: float
    start: float
    end: float
    start_at: datetime | None
    end_at: datetime | None


@dataclass(frozen=True, slots=True)
class Portion:
    """What a shared batch gives one order."""

    order: str
    kg: float | None
    amount: float


@dataclass(frozen=True, slots=True)
class Setup:
    """The changeover, or the clean, before a step."""

    start: float
    end: float
    crew: tuple[str, ...]
    start_at: datetime | None
    end_at: datetime | None
    duties: tuple[Duty, ...] = ()


@dataclass(frozen=True, slots=True)
class Step:
    """A batch's work on one unit."""

    stage: str
    unit: str
    start: float
    end: float
    release: float
    crew: tuple[str, ...]
    start_at: datetime | None
    end_at: datetime | None
    release_at: datetime | None
    setup: Setup | None
    duties: tuple[Duty, ...] = ()  # empty where each of the crew serves all of it in full


@dataclass(frozen=True, slots=True)
class Batch:
    """An amount of one product, and its steps."""

    name: str
    order: str
    product: str
    kg: float | None
    steps: tuple[Step, ...]
    amount: float | None = None
    measure: str = "kg"
    serves: tuple[Portion, ...] = ()
    actual_amount: float | None = None
    scrapped: bool = False


@dataclass(frozen=True, slots=True)
class StepRow:
    """A step with its batch and its setup, as one flat row.

    Polars takes a record's column types from these hints. From a dict it would guess them, and
    fail on a column whose first hundred cells are empty.
    """

    batch: str
    order: str
    product: str
    kg: float | None
    amount: float | None
    measure: str
    stage: str
    unit: str
    start: float
    end: float
    release: float
    crew: str
    start_at: datetime | None
    end_at: datetime | None
    release_at: datetime | None
    setup_start: float | None
    setup_end: float | None
    setup_crew: str
    setup_start_at: datetime | None
    setup_end_at: datetime | None
    serves: str = ""  # as in the CSV file
    duties: str = ""
    actual_amount: float | None = None
    scrapped: bool = False


@dataclass(frozen=True, slots=True)
class StockRow:
    """An item's level from some moment on. `clock` is minutes on the clock since the start."""

    item: str
    clock: float
    at: datetime | None
    level: float
    measure: str


@dataclass(frozen=True, slots=True)
class Order:
    """What the plan does for one order, by mass and in the order's own measure."""

    name: str
    product: str
    ordered_kg: float | None
    made_kg: float | None
    end: float | None
    late: float
    measure: str = "kg"
    ordered: float | None = None
    made: float | None = None
    from_stock: float = 0.0


@dataclass(frozen=True, slots=True)
class Round:
    """One planning run, for one day or for all."""

    date: date | None
    status: str
    objective: list[float]
    bound: list[float | None]
    variables: int
    constraints: int
    seconds: float


@dataclass(frozen=True, slots=True)
class Statement:
    """One of the statements that cannot all hold in an infeasible plant."""

    file: str
    line: int
    text: str
