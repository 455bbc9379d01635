"""Who works on a round at the same time: the back end in one thread, the search in the others."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from time import monotonic

from hfsdsl.budget import POLL_SECONDS, Budget
from hfsdsl.planning.agenda import Agenda
from hfsdsl.planning.sizes import is_tiny
from hfsdsl.planning.task import Task

HEAD_START_SECONDS = 0.5  # for the back end, which settles a tiny plant before the search loads
LEAST_TIE_BREAK_SECONDS = 2.0


def work_on(task: Task, outer: Budget) -> None:
    """Returns once the round is settled, or the budget is spent."""
    options, incumbent = task.run.options, task.incumbent
    budget = Budget(outer.deadline)
    searchers = _searchers(task)
    agenda = Agenda(task, options.threads - searchers, partial(_search, task, searchers))
    lanes: list[Callable[[Budget], None]] = [agenda.work]
    lanes += [partial(_search, task, worker) for worker in range(searchers)]
    started, optimal_at = monotonic(), None
    with ThreadPoolExecutor(len(lanes), "hfsdsl") as pool:
        running = [pool.submit(lane, budget) for lane in lanes]
        while wait(running, POLL_SECONDS).not_done:
            now = monotonic()
            optimal_at = optimal_at or (now if incumbent.is_optimal else None)
            for_ties = max((optimal_at or now) - started, LEAST_TIE_BREAK_SECONDS)
            # A small model goes to the back end even where the load bound has settled the round.
            has_had_its_say = any(task.size) or running[0].done() or not is_tiny(task)
            if (
                outer.is_over
                or (incumbent.is_settled and has_had_its_say)
                or (optimal_at and now > optimal_at + for_ties)
                or any(lane.done() and lane.exception() for lane in running)
            ):
                budget.stop.set()
    for lane in running:
        lane.result()


def _searchers(task: Task) -> int:
    """A back end that schedules natively makes good use of half the threads; others of one."""
    options = task.run.options
    if not options.search:
        return 0
    return options.threads // 2 if task.run.engine.schedules_natively else options.threads - 1


def _search(task: Task, worker: int, budget: Budget) -> None:
    if is_tiny(task) and not task.incumbent.is_settled and _searchers(task):
        budget.stop.wait(min(HEAD_START_SECONDS, budget.seconds / 4))
    if budget.is_over or task.incumbent.is_settled:
        return
    with task.run.surviving("the search"):
        from hfsdsl.search.improve import improve
        from hfsdsl.search.native.library import warnings

        task.run.notes.update({warning.code: warning for warning in warnings()})
        improve(
            task.problem,
            task.incumbent,
            worker=worker,
            seed=task.run.options.seed,
            deadline=budget.deadline,
            stop=budget.stop,
        )
