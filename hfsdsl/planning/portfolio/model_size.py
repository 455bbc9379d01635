"""Whether Model II is worth building, told from its meetings: pairs that may share something."""

from hfsdsl.planning.portfolio.subproblem import Subproblem

TINY, MODEST = 150, 2000
# For each second of the budget: what a back end can do something with, and what it can load.
USEFUL, LOADABLE = 200, 5000
NATIVE_ADVANTAGE = 3
MOST = 150_000  # for the sake of memory
PAPER_FACTOR = 5  # the paper's formulation has that many times the rows for a meeting


def is_tiny(subproblem: Subproblem) -> bool:
    """Whether any back end is likely to settle the round at once."""
    return subproblem.preprocessed.meetings <= TINY


def is_modest(subproblem: Subproblem) -> bool:
    """Whether a proof of the optimum may be within reach."""
    return subproblem.preprocessed.meetings <= MODEST


def is_loadable(subproblem: Subproblem, seconds: float) -> bool:
    """Whether the model can be built and loaded in this time."""
    factor = PAPER_FACTOR if subproblem.is_paper else 1
    return factor * subproblem.preprocessed.meetings <= min(LOADABLE * max(seconds, 1), MOST)


def is_past_licence(subproblem: Subproblem) -> bool:
    """Whether the model is sure to be too large for the back end's licence."""
    limit = subproblem.run.runner.limit
    return limit is not None and subproblem.preprocessed.meetings > limit.constraints


def whole_share(subproblem: Subproblem, seconds: float) -> float:
    """How much of its time a back end that works beside the search gives to the whole model."""
    meetings = subproblem.preprocessed.meetings
    useful = (
        USEFUL * seconds * (NATIVE_ADVANTAGE if subproblem.run.runner.schedules_natively else 1)
    )
    if not is_loadable(subproblem, seconds) or (
        is_past_licence(subproblem) and not subproblem.is_paper
    ):
        return 0
    if (
        meetings <= max(useful / 2, TINY)
        or subproblem.is_paper
        or subproblem.incumbent.best() is None
    ):
        return 1
    return 1 / 3 if meetings <= useful else 0
