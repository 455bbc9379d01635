"""Passes on what one solve of Model II finds, and tells when others have overtaken it."""

from collections.abc import Sequence
from time import monotonic

from hfsdsl.models.compact.formulation import Formulated, Scope
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.plant.problem import Score
from hfsdsl.plant.schedule import Plan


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
        self.known = score
        self.draft: Plan | None = None
        self.restart_from = monotonic() + patience

    def on_solution(self, values: Sequence[float]) -> None:
        self.draft = self.formulated.decode(values)
        if self.subproblem.offer_draft(self.draft):
            self.known = self.subproblem.incumbent.score

    def on_bound(self, bound: float) -> None:
        self.subproblem.incumbent.raise_bound(self.place, self.formulated.goal.at(bound))

    def is_outdated(self) -> bool:
        """Whether others have found the first plan, or a better one on an earlier level.

        A better plan on this level is not worth a restart, which loses all that has been learnt.
        """
        score, place = self.subproblem.incumbent.score, self.place
        if score is None or monotonic() < self.restart_from:
            return False
        return self.known is None or score[:place] < self.known[:place]
