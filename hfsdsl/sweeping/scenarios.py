"""What a sweep found, scenario by scenario."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from hfsdsl.plant.source import Diagnostic


@dataclass(frozen=True)
class Scenario:
    """One combination of values, and how planning it turned out."""

    values: dict[str, str | float]
    status: str  # that of a Result, or "error"
    objective: list[float] = field(default_factory=list)
    bound: list[float | None] = field(default_factory=list)
    makespan: float | None = None
    stopped_by: str | None = None
    # The places in the sweep of the scenarios that are not proven better, worse or equal.
    undecided: list[int] = field(default_factory=list)
    error: str | None = None
    cause: Literal["input", "backend", "fault"] | None = None  # of the error
    plan: Path | None = None  # its schedule file in the store
    resumed: bool = False  # whether an earlier run had stored it


@dataclass(frozen=True)
class ScenarioTable:
    """All the scenarios of a sweep, as plain data for the reports."""

    scenarios: list[Scenario]
    plant: str | None  # its title
    levels: list[str]  # the objective, as it is written
    notes: list[Diagnostic] = field(default_factory=list)  # from reading and planning, each once

    def __iter__(self) -> Iterator[Scenario]:
        return iter(self.scenarios)

    def __len__(self) -> int:
        return len(self.scenarios)

    def __getitem__(self, place: int) -> Scenario:
        return self.scenarios[place]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        rows = [asdict(each) | {"plan": each.plan and str(each.plan)} for each in self]
        return {"plant": self.plant, "levels": self.levels, "scenarios": rows}
