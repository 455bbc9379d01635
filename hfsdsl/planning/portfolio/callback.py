"""Passes on what one solve of Model II finds, and tells when others have overtaken it."""

from collections.abc import Sequence
from time import monotonic

from hfsdsl.models.compact.formulation import Formulated, Scope
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.plant.problem import Score
from hfsdsl.plant.schedule import Plan

RESTART_PROGRESS = 0.05  # the share of the gap that others must close to be worth a restart


class SolveCallback:
    """Hands a running solve's plans and bounds to the incumbent."""

    def __init__(
        self,
        subproblem: Subproblem,
        formulated: Formulated,
        scope: Scope,
        score: Score | None,
        patience: float,
    ) -> None:
        self.subproblem, self.formulated, self.place = subproblem, formulated, scope.level
        self.part = scope.part
        self.known = score
        self.draft: Plan | None = None
        self.restart_from = monotonic() + patience

    def on_solution(self, values: Sequence[float]) -> None:
        self.draft = self.formulated.decode(values)
        if self.subproblem.offer_draft(self.draft):
            self.known = self.subproblem.incumbent.score

    def on_bound(self, bound: float) -> None:
        if self.part:
            self.subproblem.raise_part_floor(self.part, self.formulated.goal.at(bound))
        else:
            self.subproblem.incumbent.raise_bound(self.place, self.formulated.goal.at(bound))

    def is_outdated(self) -> bool:
        incumbent, place = self.subproblem.incumbent, self.place
        score, bound = incumbent.score, incumbent.bounds[place]
        if score is None or monotonic() < self.restart_from:
            return False
        if self.known is None or score[:place] < self.known[:place]:
            return True
        gap = abs(self.known[place]) if bound is None else self.known[place] - bound
        return self.known[place] - score[place] > RESTART_PROGRESS * gap
