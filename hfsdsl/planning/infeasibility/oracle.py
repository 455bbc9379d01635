"""Asks whether variants of a plant have a plan, within one deadline."""

from collections.abc import Callable
from threading import Event
from time import monotonic

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Schedule, Status
from hfsdsl.solvers.interface import BackendError
from hfsdsl.verify.checker import violations

# Looks for any plan of a plant, for so many seconds at most.
Probe = Callable[[Plant, float], Schedule]
# Looks for a quick proof that there is none. False says nothing.
Refuter = Callable[[Plant, float], bool]

REFUTING_SHARE = 0.2
LEAST_SECONDS = 0.02
PLANS_KEPT = 8


class FeasibilityOracle:
    def __init__(
        self, probe: Probe, refutes: Refuter | None, deadline: float, stop: Event, now: int | None
    ) -> None:
        self._probe, self._refutes = probe, refutes
        self._deadline, self._stop, self._now = deadline, stop, now
        self._plans: list[Plan] = []

    @property
    def is_over(self) -> bool:
        return self._stop.is_set() or self._deadline - monotonic() < LEAST_SECONDS

    @property
    def plan(self) -> Plan:
        """The one behind the latest answer of `feasible`."""
        return self._plans[0]

    def holds(self, plant: Plant, plan: Plan) -> bool:
        return not violations(plant, plan, now=self._now)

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
        if self._refutes and self._refutes(plant, REFUTING_SHARE * (self._deadline - monotonic())):
            return Status.INFEASIBLE
        if not share:
            return Status.UNKNOWN
        try:
            schedule = self._probe(plant, share * (self._deadline - monotonic()))
        except BackendError:
            # A lifted plant may be past a licence's size. The proof already found must not be lost.
            return Status.UNKNOWN
        return self._proven_by(schedule.batches) if schedule.has_plan else schedule.status

    def _proven_by(self, plan: Plan) -> Status:
        self._plans = [plan, *(other for other in self._plans if other is not plan)][:PLANS_KEPT]
        return Status.FEASIBLE
