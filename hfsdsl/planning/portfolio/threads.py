"""Who works on a round at the same time: the back end in one thread, the search in the others."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Event
from time import monotonic

from hfsdsl.budget import POLL_SECONDS, Budget, Share
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.portfolio.backend_thread import BackendThread
from hfsdsl.planning.portfolio.model_size import is_tiny
from hfsdsl.planning.portfolio.proving import is_worth_proving, prove
from hfsdsl.planning.portfolio.subproblem import Subproblem

HEAD_START_SECONDS = 0.5  # for the back end, which settles a tiny plant before the search loads
LEAST_TIE_BREAK_SECONDS, LEAST_STALL_SECONDS = 2.0, 1.0


def work_on(subproblem: Subproblem, outer: Budget) -> None:
    """Runs the search and the back end side by side on one round.

    Returns once the round is settled, or the budget is spent.
    """
    options, incumbent = subproblem.run.options, subproblem.incumbent
    budget, proven = Budget(outer.deadline), Event()
    searchers = _searchers(subproblem)
    backend_thread = BackendThread(
        subproblem, options.threads - searchers, partial(_search, subproblem, searchers, proven)
    )
    threads: list[Callable[[Budget], None]] = [backend_thread.work]
    threads += [partial(_search, subproblem, worker, proven) for worker in range(searchers)]
    started, optimal_at = monotonic(), None
    with ThreadPoolExecutor(len(threads), "hfsdsl") as pool:
        running = [pool.submit(thread, budget) for thread in threads]
        while wait(running, POLL_SECONDS).not_done:
            now = monotonic()
            optimal_at = optimal_at or (now if incumbent.is_optimal else None)
            for_ties = max((optimal_at or now) - started, LEAST_TIE_BREAK_SECONDS)
            # A small model goes to the back end even where the load bound has settled the round.
            has_had_its_say = any(subproblem.size) or running[0].done() or not is_tiny(subproblem)
            if (
                outer.is_over
                or (incumbent.is_settled and has_had_its_say)
                or (optimal_at and now > optimal_at + for_ties)
                or any(thread.done() and thread.exception() for thread in running)
            ):
                budget.stop.set()
            if optimal_at or budget.stop.is_set():
                proven.set()
    for thread in running:
        thread.result()


def _searchers(subproblem: Subproblem) -> int:
    """A back end that schedules natively makes good use of half the threads; others of one."""
    options = subproblem.run.options
    if not options.search:
        return 0
    return options.threads // 2 if subproblem.run.runner.schedules_natively else options.threads - 1


class _Stall(Event):
    """Is set with another event, or once no better plan has come for some seconds."""

    def __init__(self, incumbent: Incumbent, other: Event, seconds: float) -> None:
        super().__init__()
        self.incumbent, self.other, self.began = incumbent, other, monotonic()
        self.seconds = max(seconds, LEAST_STALL_SECONDS)

    def is_set(self) -> bool:
        quiet = monotonic() - max(self.incumbent.improved_at, self.began)
        if self.other.is_set() or quiet > self.seconds:
            self.set()
        return super().is_set()


def _search(subproblem: Subproblem, worker: int, proven: Event, budget: Budget) -> None:
    """Works on the objective until that is `proven`, and then on the tie-breaks."""
    if is_tiny(subproblem) and not subproblem.incumbent.is_settled and _searchers(subproblem):
        budget.stop.wait(min(HEAD_START_SECONDS, budget.seconds / 4))
    if budget.is_over or subproblem.incumbent.is_settled:
        return
    with subproblem.run.surviving("the search"):
        from hfsdsl.search.local_search import improve
        from hfsdsl.search.native.library import warnings

        subproblem.run.notes.update({warning.code: warning for warning in warnings()})
        problem, incumbent = subproblem.problem, subproblem.incumbent
        options = subproblem.run.options
        search = partial(improve, problem, incumbent, worker=worker, seed=options.seed)
        if worker == 0 and is_worth_proving(subproblem) and not incumbent.is_optimal:
            stalled = _Stall(incumbent, proven, Share.STALL * budget.seconds)
            search(deadline=budget.deadline, stop=stalled)
            prove(subproblem, replace(budget, stop=proven).share(Share.PROOF_AFTER_STALL))
            search = partial(search, worker=options.threads)  # so as not to repeat its runs
        if not incumbent.is_optimal:
            search(deadline=budget.deadline, stop=proven)
        if incumbent.is_optimal and not (budget.is_over or incumbent.is_settled):
            search(deadline=budget.deadline, stop=budget.stop, ties_only=True)
