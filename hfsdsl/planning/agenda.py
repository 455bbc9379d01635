"""What the back end's thread does in a round, one thing after another."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from math import inf

from hfsdsl.budget import Budget, Share
from hfsdsl.planning import sizes
from hfsdsl.planning.bounds import bound_by_routes
from hfsdsl.planning.engine import TooLarge
from hfsdsl.planning.exact import Exact
from hfsdsl.planning.refutation import is_refuted
from hfsdsl.planning.task import Task
from hfsdsl.planning.windows import Windows
from hfsdsl.plant.source import PlantError


class Agenda:
    def __init__(self, task: Task, threads: int, search: Callable[[Budget], None]) -> None:
        self.task, self.run, self.threads, self.search = task, task.run, threads, search
        self.is_past_licence = sizes.is_past_licence(task)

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
        part = f"the solver '{self.run.engine.name}'"
        return self.run.surviving(part, unless=(TooLarge, PlantError))

    def _alone(self, budget: Budget) -> None:
        task = self.task
        is_loadable = sizes.is_loadable(task, budget.seconds)
        with self._surviving():
            if not self.is_past_licence:
                self._bound(budget, Share.ROUTE_BOUND)
            if is_loadable:
                Exact(task).solve(budget, self.threads)
        self._insist_on_whole(is_loadable)

    def _insist_on_whole(self, is_loadable: bool) -> None:
        if any(self.task.size) or self.run.interrupt.is_set():
            return
        if self.is_past_licence:
            pairs = f"{self.task.outline.meetings:,} pairs of batches"
            raise self.run.engine.too_large("Model II", f"constraints for {pairs}")
        if not is_loadable:
            message = "Model II is too large to be of use in this time, so it was not built"
            hint = "the default options are made for a plant of this size"
            self.run.note("model-not-built", message, hint)

    def _beside_search(self, budget: Budget) -> None:
        task, seconds = self.task, budget.seconds
        is_only_thread = self.run.options.threads == 1
        is_patient = sizes.is_modest(task) and not self.run.engine.schedules_natively
        is_long = is_patient and not is_only_thread
        self._bound(budget, Share.MODEST_ROUTE_BOUND if is_long else Share.ROUTE_BOUND)
        exact = Exact(task)
        if is_only_thread and sizes.is_tiny(task):
            self._whole(exact, budget.share(Share.TINY_MODEL))
        if is_only_thread and sizes.whole_share(task, seconds) == 1:
            self.search(budget.share(Share.SEARCH_BEFORE_MODEL))
        if share := sizes.whole_share(task, seconds):
            self._whole(exact, budget.share(share))
        if task.is_paper:
            self._insist_on_whole(sizes.is_loadable(task, seconds))
        else:
            self._search_then_windows(budget)
        self.search(budget)

    def _bound(self, budget: Budget, share: float) -> None:
        task, incumbent = self.task, self.task.incumbent
        if task.is_paper or incumbent.is_settled or sizes.is_tiny(task):
            return
        has_plan = incumbent.best() is not None
        if not has_plan and is_refuted(self.run, task.problem, budget.share(Share.REFUTE)):
            incumbent.declare_infeasible()
        elif incumbent.gap < inf:
            bound_by_routes(task, budget.share(share))

    def _whole(self, exact: Exact, budget: Budget) -> None:
        try:
            exact.solve(budget, self.threads)
        except TooLarge:
            if self.task.is_paper:
                raise
            self.is_past_licence = True

    def _search_then_windows(self, budget: Budget) -> None:
        windows = Windows(self.task)
        if windows.fit(Share.LNS * budget.seconds):
            self.search(budget.share(1 - Share.LNS))
            if not self.task.incumbent.is_settled:
                windows.improve(budget)
        if self.is_past_licence and not self.task.incumbent.is_optimal:
            message = (
                f"Model II is past the size limit of the {self.run.engine.name} licence, so the "
                "search planned, and the solver was given only windows of batches, sized to fit"
            )
            self.run.note("windows", message, "--solver scip has no limit")
