"""Who works on a round, and when: the back end in one thread, and the search in the others."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from math import inf
from time import monotonic

from hfsdsl.planning.bounds import bound_by_routes
from hfsdsl.planning.budget import POLL_SECONDS, Budget
from hfsdsl.planning.engine import TooLarge
from hfsdsl.planning.exact import Exact
from hfsdsl.planning.refutation import is_refuted
from hfsdsl.planning.task import Task
from hfsdsl.planning.windows import Windows
from hfsdsl.plant.source import PlantError

# Sizes are meetings: pairs of batches that may share a unit or a pool.
TINY = 150  # the back end settles these before the search could even be loaded
HEAD_START_SECONDS = 0.5
# For each second of the budget: what a back end can do something with, and what it can load.
USEFUL_MEETINGS, LOADABLE_MEETINGS = 200, 5000
NATIVE_ADVANTAGE = 3
MOST_MEETINGS = 150_000  # for the sake of memory

# These end the run even with a plan in hand: the user asked for what cannot be done.
REFUSALS = (TooLarge, PlantError)

ROUTES_SHARE = 0.1
# On a plant of modest size, a MILP solver gets its bound from routes sooner than from Model II.
MODEST, MODEST_ROUTES_SHARE = 2000, 0.6
REFUTATION_SHARE = 0.3
WINDOWS_PATIENCE = 0.05  # of the budget
LEAST_TIE_BREAK_SECONDS = 2.0


def work_on(task: Task, outer: Budget) -> None:
    """Returns once the round is settled, or the budget is spent."""
    options, incumbent = task.run.options, task.incumbent
    budget = Budget(outer.deadline)
    lanes: list[Callable[[], None]] = [partial(_back_end_lane, task, budget)]
    if options.search and not incumbent.is_settled:
        lanes += [partial(_search, task, budget, n) for n in range(_searchers(task))]
    started, optimal_at = monotonic(), None
    with ThreadPoolExecutor(len(lanes), "hfsdsl") as pool:
        running = [pool.submit(lane) for lane in lanes]
        while wait(running, POLL_SECONDS).not_done:
            now = monotonic()
            optimal_at = optimal_at or (now if incumbent.is_optimal else None)
            ties_are_slow = optimal_at and now - optimal_at > max(
                optimal_at - started, LEAST_TIE_BREAK_SECONDS
            )
            had_its_say = any(task.size) or running[0].done() or task.outline.meetings > TINY
            if outer.is_over or ties_are_slow or (incumbent.is_settled and had_its_say):
                budget.stop.set()
    for lane in running:
        lane.result()


def _searchers(task: Task) -> int:
    """A back end that schedules natively makes good use of half the threads; others of one."""
    threads = task.run.options.threads
    return threads // 2 if task.run.engine.schedules_natively else threads - 1


def _search(task: Task, budget: Budget, worker: int) -> None:
    if task.outline.meetings <= TINY:
        budget.stop.wait(min(HEAD_START_SECONDS, budget.seconds / 2))
    if budget.is_over or task.incumbent.is_settled:
        return
    with task.run.surviving("the search"):
        from hfsdsl.search.improve import improve

        improve(
            task.problem,
            task.incumbent,
            worker=worker,
            seed=task.run.options.seed,
            deadline=budget.deadline,
            stop=budget.stop,
        )


def _back_end_lane(task: Task, budget: Budget) -> None:
    run, options = task.run, task.run.options
    if not options.search:
        _back_end_alone(task, budget)
        return
    is_alone = not _searchers(task)
    try:
        with run.surviving(f"the solver '{run.engine.name}'", unless=REFUSALS):
            _beside_search(task, budget, is_alone)
    except REFUSALS:
        budget.stop.set()
        raise
    _search(task, budget, _searchers(task))


def _back_end_alone(task: Task, budget: Budget) -> None:
    run, meetings = task.run, task.outline.meetings
    is_loadable = meetings <= min(LOADABLE_MEETINGS * max(budget.seconds, 1), MOST_MEETINGS)
    with run.surviving(f"the solver '{run.engine.name}'", unless=REFUSALS):
        if is_loadable:
            _without_whole_model(task, budget)
            Exact(task).solve(budget, run.options.threads)
        elif not run.engine.limit:
            _without_whole_model(task, budget)
    if not any(task.size) and not run.interrupt.is_set():
        if run.engine.limit and meetings > run.engine.limit.constraints:
            size = f"{meetings:,} pairs of batches to keep apart, each with its own constraints"
            raise run.engine.too_large("Model II", size)
        if not is_loadable:
            message = "Model II is too large to be of use in this time, so it was not built"
            run.note("model-not-built", message, "leave --search on for a plant of this size")


def _without_whole_model(task: Task, budget: Budget) -> None:
    is_paper = task.run.options.formulation == "paper"
    if is_paper or task.incumbent.is_settled or task.outline.meetings <= TINY:
        return
    has_plan = task.incumbent.best() is not None
    if not has_plan and is_refuted(task.run, task.problem, budget.share(REFUTATION_SHARE)):
        task.incumbent.declare_infeasible()
    elif task.incumbent.gap < inf:
        is_modest = task.outline.meetings <= MODEST and not task.run.engine.schedules_natively
        bound_by_routes(task, budget.share(MODEST_ROUTES_SHARE if is_modest else ROUTES_SHARE))


def _beside_search(task: Task, budget: Budget, is_alone: bool) -> None:
    run, incumbent, seconds = task.run, task.incumbent, budget.seconds
    is_paper = run.options.formulation == "paper"
    threads = run.options.threads - _searchers(task)
    exact = Exact(task)
    _without_whole_model(task, budget)
    try:
        if is_alone:  # the one thread serves each in turn
            if task.outline.meetings <= TINY:
                exact.solve(budget.share(0.2), threads)
            _search(task, budget.share(0.6 if _whole_share(task, seconds) == 1 else 0.9), 0)
        if share := _whole_share(task, seconds):
            exact.solve(budget.share(share), threads)
    except TooLarge as error:
        if is_paper:
            raise
        _note_windows(task, f"{error}".partition(";")[0])
    limit = run.engine.limit
    if limit and not any(task.size) and task.outline.meetings > limit.constraints:
        if is_paper:
            exact.solve(budget, threads)
        _note_windows(task, f"Model II is past the size limit of {run.engine.name}'s licence")
    if not is_paper and not incumbent.is_settled:
        Windows(task).improve(budget, WINDOWS_PATIENCE * seconds)


def _whole_share(task: Task, seconds: float) -> float:
    """How much of its time the back end should give to the whole model."""
    engine, meetings = task.run.engine, task.outline.meetings
    useful = USEFUL_MEETINGS * seconds * (NATIVE_ADVANTAGE if engine.schedules_natively else 1)
    is_needed = task.incumbent.best() is None or task.run.options.formulation == "paper"
    if meetings > MOST_MEETINGS or (engine.limit and meetings > engine.limit.constraints):
        return 0
    if meetings <= max(useful / 2, TINY) or (is_needed and meetings <= LOADABLE_MEETINGS * seconds):
        return 1
    return 1 / 3 if meetings <= useful else 0


def _note_windows(task: Task, reason: str) -> None:
    message = f"{reason}, so the solver worked on windows of batches that are sized to fit"
    task.run.note("windows", message, "--solver scip has no limit")
