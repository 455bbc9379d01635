"""Asks whether variants of a plant have a plan, within one deadline."""

from threading import Event
from time import monotonic
from typing import Protocol

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Schedule, Status
from hfsdsl.solvers.interface import BackendError
from hfsdsl.verify.checker import violations

REFUTING_SHARE = 0.2
LEAST_SECONDS = 0.02
PLANS_KEPT = 8


class Trials(Protocol):
    """What the planner can find out about a variant of a plant, in so many seconds at most."""

    def any_plan(self, plant: Plant, seconds: float) -> Schedule: ...

    def is_refuted(self, plant: Plant, seconds: float) -> bool:
        """Looks only for a quick proof that there is no plan. False says nothing."""

    def has_right_batches(self, plant: Plant, plan: Plan) -> bool:
        """The checker takes any number of batches; a run does not."""


class FeasibilityOracle:
    """Answers with a plan that it has seen if one still holds, and else by a trial."""

    def __init__(self, trials: Trials, deadline: float, stop: Event, now: int | None) -> None:
        self._trials, self._deadline, self._stop, self._now = trials, deadline, stop, now
        self._plans: list[Plan] = []

    @property
    def is_over(self) -> bool:
        return self._stop.is_set() or self._deadline - monotonic() < LEAST_SECONDS

    @property
    def plan(self) -> Plan:
        """The one behind the latest answer of `feasible`."""
        return self._plans[0]

    def holds(self, plant: Plant, plan: Plan) -> bool:
        is_valid = not violations(plant, plan, now=self._now)
        return is_valid and self._trials.has_right_batches(plant, plan)

    def status(self, plant: Plant, share: float, likely: Plan | None = None) -> Status:
        """Feasible, infeasible or unknown, for at most a share of the time that is left.

        With a share of zero, only a quick proof is looked for.
        """
        if likely is not None and self.holds(plant, likely):
            return self._proven_by(likely)
        for plan in self._plans:
            if not self.is_over and self.holds(plant, plan):
                return self._proven_by(plan)
        if self.is_over:
            return Status.UNKNOWN
        if self._trials.is_refuted(plant, REFUTING_SHARE * (self._deadline - monotonic())):
            return Status.INFEASIBLE
        if not share:
            return Status.UNKNOWN
        try:
            schedule = self._trials.any_plan(plant, share * (self._deadline - monotonic()))
        except BackendError:
            # A lifted plant may be past a licence's size. The proof already found must not be lost.
            return Status.UNKNOWN
        return self._proven_by(schedule.batches) if schedule.has_plan else schedule.status

    def _proven_by(self, plan: Plan) -> Status:
        self._plans = [plan, *(other for other in self._plans if other is not plan)][:PLANS_KEPT]
        return Status.FEASIBLE
