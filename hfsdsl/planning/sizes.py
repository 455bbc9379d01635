"""Whether Model II is worth building, told from its meetings: pairs that may share something."""

from hfsdsl.planning.task import Task

TINY, MODEST = 150, 2000
# For each second of the budget: what a back end can do something with, and what it can load.
USEFUL, LOADABLE = 200, 5000
NATIVE_ADVANTAGE = 3
MOST = 150_000  # for the sake of memory
PAPER_FACTOR = 5  # the paper's formulation has that many times the rows for a meeting


def is_tiny(task: Task) -> bool:
    return task.outline.meetings <= TINY


def is_modest(task: Task) -> bool:
    return task.outline.meetings <= MODEST


def is_loadable(task: Task, seconds: float) -> bool:
    factor = PAPER_FACTOR if task.is_paper else 1
    return factor * task.outline.meetings <= min(LOADABLE * max(seconds, 1), MOST)


def is_past_licence(task: Task) -> bool:
    limit = task.run.engine.limit
    return limit is not None and task.outline.meetings > limit.constraints


def whole_share(task: Task, seconds: float) -> float:
    """How much of its time a back end that works beside the search gives to the whole model."""
    meetings = task.outline.meetings
    useful = USEFUL * seconds * (NATIVE_ADVANTAGE if task.run.engine.schedules_natively else 1)
    if not is_loadable(task, seconds) or (is_past_licence(task) and not task.is_paper):
        return 0
    if meetings <= max(useful / 2, TINY) or task.is_paper or task.incumbent.best() is None:
        return 1
    return 1 / 3 if meetings <= useful else 0
