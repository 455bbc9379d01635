"""The options that say what has happened already, alike for the commands and for Python."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, fields, replace
from datetime import timedelta
from math import ceil
from typing import TYPE_CHECKING, Any

from hfsdsl.api import arguments, saved_plans
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Limit, Plant
from hfsdsl.plant.ir.actuals import Actual
from hfsdsl.plant.source import Diagnostic, Span
from hfsdsl.verify.review import Violation

if TYPE_CHECKING:
    from hfsdsl.planning.replanning.actuals import ActualPlan
    from hfsdsl.verify.schedule_file.reading import SavedPlan

Length = str | timedelta | float  # a bare number is minutes
Warnings = tuple[Diagnostic, ...]


@dataclass(frozen=True)
class Replanning:
    """A saved plan, the moment up to which it has happened, and how it really went."""

    keep: saved_plans.Source | None = None
    now: saved_plans.When | None = None
    actuals: arguments.FilePath | tuple[Actual, ...] | None = None
    freeze: Length | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Replanning":
        """Picks them out of all the arguments of a function or command."""
        return cls(**{field.name: given[field.name] for field in fields(cls)})

    def frozen_work(self, plant: Plant) -> tuple[FrozenWork | None, Warnings]:
        """What a replan takes as given, and any warnings about the saved plan."""
        if self == Replanning():
            return None, ()
        if self.keep is None or (now := saved_plans.moment(plant, self.now)) is None:
            together = (
                "keep and now go together: the old plan, and the moment up to which it happened"
            )
            is_bare = self.keep is None and self.now is None
            raise arguments.bad_option(
                "actuals and freeze are for a replan, with keep and now" if is_bare else together,
                hint='for example: --keep plan.json --now "2026-03-02 11:00"',
            )
        from hfsdsl.planning.replanning.freezing import split

        plan = saved_plans.read(plant, self.keep)
        actual, warnings = self._as_it_went(plant, plan)
        kept = replace(
            split(plant, plan.batches, now, plan.orders, actual), freeze=self._freeze(plant)
        )
        return kept, plan.warnings + warnings + kept.warnings

    def _as_it_went(self, plant: Plant, plan: "SavedPlan") -> tuple["ActualPlan", Warnings]:
        from hfsdsl.planning.replanning.actuals import as_it_went

        if (now := saved_plans.moment(plant, self.now)) is None:
            hint = 'for example: --now "2026-03-02 11:00"'
            raise arguments.bad_option("actuals need now, the moment of the report", hint)
        actuals, warnings = self._actuals(plant, plan)
        return as_it_went(plant, plan.batches, now, actuals, plan.lengths), warnings

    def checked(self, plant: Plant, plan: "SavedPlan") -> tuple["SavedPlan", list[Violation]]:
        """The plan with any actuals in it, and the rules that it breaks."""
        from hfsdsl.verify.checker import violations

        now, overdue = saved_plans.moment(plant, self.now), []
        if self.actuals is not None:
            actual, warnings = self._as_it_went(plant, plan)
            plan = replace(plan, batches=actual.batches, warnings=plan.warnings + warnings)
            overdue = [
                Violation("actuals", f"{batch.name} has not started on {step.unit} as planned")
                for batch in plan.batches
                for step in batch.steps
                if (batch.name, step.stage) in actual.not_started and step.has_begun(now or 0)
            ]
        return plan, overdue + violations(plant, plan.batches, now=now)

    def portable(self, plant: Plant) -> "Replanning":
        """The same with its files read in, for a process on another machine."""
        if self.keep is None:
            return self
        plan = saved_plans.read(plant, self.keep)
        return replace(self, keep=plan.document, actuals=self._actuals(plant, plan)[0] or None)

    def key(self, plant: Plant) -> list[object]:
        """All of it that bears on the new plan, as a sweep's store compares it."""
        plan = None if self.keep is None else saved_plans.read(plant, self.keep)
        key = [plan and plan.document["batches"], saved_plans.moment(plant, self.now)]
        actuals, freeze = self._actuals(plant, plan)[0] if plan else (), self._freeze(plant)
        if actuals or freeze:
            rows = (astuple(replace(row, span=Span(""))) for row in actuals)
            key += [list(map(str, rows)), freeze and [freeze.seconds, freeze.pause_clock]]
        return key

    def _actuals(self, plant: Plant, plan: "SavedPlan") -> tuple[tuple[Actual, ...], Warnings]:
        from hfsdsl.language import read_progress

        if self.actuals is None or isinstance(self.actuals, tuple):
            return self.actuals or (), ()
        rows, warnings = read_progress(arguments.path(self.actuals, "actuals"), plant, plan.batches)
        return tuple(rows), warnings

    def _freeze(self, plant: Plant) -> Limit | None:
        from hfsdsl.language import parse_duration

        if self.freeze is None or self.now is None:
            return None
        if isinstance(self.freeze, timedelta):
            text = f"{ceil(self.freeze.total_seconds())} s"
        else:
            unit = "" if isinstance(self.freeze, str) else " min"
            text = arguments.written(self.freeze, "freeze") + unit
        option = f"--freeze {text}"
        span = Span("--freeze", length=len(option), source_line=option)
        now = Limit.closing_at(saved_plans.clock(plant, self.now), plant.calendar, span)
        return replace(now, seconds=parse_duration(text, "--freeze"))
