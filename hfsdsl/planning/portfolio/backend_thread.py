"""What the back end's thread does in a round, one thing after another."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from math import inf

from hfsdsl.budget import Budget, Share
from hfsdsl.planning.portfolio import model_size
from hfsdsl.planning.portfolio.infeasible_subsets.proofs import is_refuted
from hfsdsl.planning.portfolio.lexicographic import LexicographicSolve
from hfsdsl.planning.portfolio.lns import LargeNeighbourhoodSearch
from hfsdsl.planning.portfolio.proving import bound_by_relaxations, is_worth_proving, prove
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import TooLarge
from hfsdsl.plant.source import PlantError


class BackendThread:
    """Gives the back end the work that a round's size allows: proofs, bounds and plans."""

    def __init__(
        self, subproblem: Subproblem, threads: int, search: Callable[[Budget], None]
    ) -> None:
        self.subproblem, self.run = subproblem, subproblem.run
        self.threads, self.search = threads, search
        self.is_past_licence = model_size.is_past_licence(subproblem)

    def work(self, budget: Budget) -> None:
        if not self.run.options.search:
            self._alone(budget)
            return
        has_failed = True
        with self._surviving():
            self._beside_search(budget)
            has_failed = False
        if has_failed:
            self.search(budget)

    def _surviving(self) -> AbstractContextManager[None]:
        """A refusal ends the run even with a plan in hand: what was asked for cannot be done."""
        part = f"the solver '{self.run.runner.name}'"
        return self.run.surviving(part, unless=(TooLarge, PlantError))

    def _alone(self, budget: Budget) -> None:
        subproblem = self.subproblem
        is_loadable = model_size.is_loadable(subproblem, budget.seconds)
        with self._surviving():
            if not self.is_past_licence:
                self._bound(budget)
            if is_loadable:
                LexicographicSolve(subproblem).solve(budget, self.threads)
        self._insist_on_whole(is_loadable)

    def _insist_on_whole(self, is_loadable: bool) -> None:
        if any(self.subproblem.size) or self.run.interrupt.is_set():
            return
        if self.is_past_licence:
            pairs = f"{self.subproblem.preprocessed.meetings:,} pairs of batches"
            raise self.run.runner.too_large("Model II", f"constraints for {pairs}")
        if not is_loadable:
            message = "Model II is too large to be of use in this time, so it was not built"
            hint = "the default options are made for a plant of this size"
            self.run.note("model-not-built", message, hint)

    def _beside_search(self, budget: Budget) -> None:
        subproblem, seconds = self.subproblem, budget.seconds
        is_only_thread = self.run.options.threads == 1
        needs_help = not (self.run.runner.schedules_natively or model_size.is_tiny(subproblem))
        if needs_help and is_worth_proving(subproblem):
            prove(subproblem, budget.share(Share.FIRST_PROOF))
        self._bound(budget)
        exact = LexicographicSolve(subproblem)
        if is_only_thread and model_size.is_tiny(subproblem):
            self._whole(exact, budget.share(Share.TINY_MODEL))
        if is_only_thread and model_size.whole_share(subproblem, seconds) == 1:
            self.search(budget.share(Share.SEARCH_BEFORE_MODEL))
        if share := model_size.whole_share(subproblem, seconds):
            self._whole(exact, budget.share(share))
        if subproblem.is_paper:
            self._insist_on_whole(model_size.is_loadable(subproblem, seconds))
        else:
            self._search_then_windows(budget)
        self.search(budget)

    def _bound(self, budget: Budget) -> None:
        subproblem, incumbent = self.subproblem, self.subproblem.incumbent
        if subproblem.is_paper or incumbent.is_settled or model_size.is_tiny(subproblem):
            return
        has_plan = incumbent.best() is not None
        if not has_plan and is_refuted(self.run, subproblem.problem, budget.share(Share.REFUTE)):
            incumbent.declare_infeasible()
        elif incumbent.gap < inf:
            bound_by_relaxations(subproblem, budget.share(Share.ROUTE_BOUND))

    def _whole(self, exact: LexicographicSolve, budget: Budget) -> None:
        try:
            exact.solve(budget, self.threads)
        except TooLarge:
            if self.subproblem.is_paper:
                raise
            self.is_past_licence = True

    def _search_then_windows(self, budget: Budget) -> None:
        windows = LargeNeighbourhoodSearch(self.subproblem)
        if windows.fits_in(Share.LNS * budget.seconds):
            self.search(budget.share(1 - Share.LNS))
            if not self.subproblem.incumbent.is_settled:
                windows.improve(budget)
        if self.is_past_licence and not self.subproblem.incumbent.is_optimal:
            message = (
                f"Model II is past the size limit of the {self.run.runner.name} licence, so the "
                "search planned, and the solver was given only windows of batches, sized to fit"
            )
            self.run.note("windows", message, "--solver scip has no limit")
