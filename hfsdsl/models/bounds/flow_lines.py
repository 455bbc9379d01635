"""Lower bounds for the flow time of any shop, and for the makespan of a no-wait line.

They are parts of `term_floors`, and support no more features than it does. numpy is imported
late, since most plants need neither.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import exp
from typing import TYPE_CHECKING

from hfsdsl.models.bounds.unit_loads import visits_by_stage
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node
from hfsdsl.plant.expressions import MAKESPAN, Term
from hfsdsl.plant.ir import BASIC_RULES
from hfsdsl.plant.problem import Problem

if TYPE_CHECKING:
    from numpy import int64
    from numpy.typing import NDArray

NO_WAIT_SUPPORTED = BASIC_RULES
MOST_BATCHES = 500  # of a no-wait line; an assignment takes cubic time
MOST_ROUNDS, MOST_WORK = 60, 100_000  # of weighing the stages; the second in steps looked at
WEIGHT_STEPS = 1000  # weights are whole numbers, so that the bound is exact


def flow_time_floor(term: Term, groups: Sequence[BatchGroup]) -> int:
    """A floor for a `sum` term, in seconds, in whatever order each stage takes the batches.

    By the time that the first r batches have ended, every stage has done its work on them. That
    holds for any weighted mean of the stages too, for which the shortest batches had best be first.
    """
    by_stage = visits_by_stage(term, groups).values()
    counted = {visit.group for visits in by_stage for visit in visits if visit.group.begun is None}
    stages: list[tuple[int, list[int]]] = []  # the time before and after, and each batch's load
    for every_visit in by_stage:
        visits = [visit for visit in every_visit if visit.group in counted]
        if counted and len(visits) == len(counted):
            units = len(frozenset().union(*(visit.units for visit in visits)))
            idle = min(visit.head for visit in visits) + int(min(visit.tail for visit in visits))
            stages.append((idle, [v.stay // units for v in visits for _ in range(v.copies)]))
    if len(stages) < 2:
        return 0
    best, weights, batches = 0, [1.0] * len(stages), len(stages[0][1])
    for round_ in range(min(MOST_ROUNDS, MOST_WORK // (batches * len(stages)) + 1)):
        whole = [round(WEIGHT_STEPS * weight / max(weights)) for weight in weights]
        scaled = ([w * load for load in loads] for w, (_, loads) in zip(whole, stages, strict=True))
        means = list(map(sum, zip(*scaled, strict=True)))
        order = sorted(range(batches), key=means.__getitem__)
        sums = [batches * idle + sum(accumulate(loads[b] for b in order)) for idle, loads in stages]
        best = max(best, sum(w * total for w, total in zip(whole, sums, strict=True)) // sum(whole))
        step = 1 / (max(sums) - min(sums) + 1) / (1 + round_) ** 0.5
        weights = [w * exp(step * (s - max(sums))) for w, s in zip(weights, sums, strict=True)]
    return best


def no_wait_floor(term: Term, problem: Problem, groups: Sequence[BatchGroup]) -> int:
    """A floor for the makespan, in seconds; 0 unless the plant is one line with no waits.

    No batch can overtake another there, so a plan is a travelling salesman's tour, whose distances
    are the least times between two starts. The bound is that of the assignment relaxation.
    """
    if not problem.plant.features <= NO_WAIT_SUPPORTED:
        return 0
    stages = problem.plant.stages
    is_line = len(stages) > 1 and all(len(s.units) == 1 and not s.optional for s in stages)
    if term != MAKESPAN or not is_line or not 1 < sum(g.most for g in groups) <= MOST_BATCHES:
        return 0
    paths = [(group, _rigid_path(group, len(stages))) for group in groups]
    if not all(path for _, path in paths):
        return 0
    import numpy as np

    batches = [(group.product, path) for group, path in paths for _ in range(group.fewest)]
    times = np.array([[node.shortest for node in path] for _, path in batches], dtype=np.int64)
    heads = np.array([[node.head for node in path] for _, path in batches], dtype=np.int64)
    ends = times.cumsum(axis=1)
    starts = ends - times
    distances = np.zeros((len(batches) + 1,) * 2, dtype=np.int64)  # the last stands for no batch
    between = distances[:-1, :-1]
    for stage, node in enumerate(batches[0][1]):
        gaps, setups = ends[:, stage, None] - starts[:, stage], node.unit.setups
        if setups.longest:
            gaps += np.array([[setups.between(a, b) for b, _ in batches] for a, _ in batches])
        np.maximum(between, gaps, out=between)
    distances[-1, :-1], distances[:-1, -1] = (heads - starts).max(axis=1), ends[:, -1]
    np.fill_diagonal(distances, distances.max(axis=1).sum() + 1)
    return least_assignment(distances)


def _rigid_path(group: BatchGroup, stages: int) -> list[Node]:
    """Its steps, if it makes one of a fixed length in every stage, and may not wait between."""
    if group.begun or group.fewest != group.most or len(group.timed_networks) != 1:
        return []
    path = list(group.timed_networks[0].nodes.values())
    limits = [node.link.most for node in path[:-1]]
    is_rigid = (
        len(path) == stages
        and all(0 < node.shortest == node.longest for node in path)
        and all(limit and limit.seconds == 0 for limit in limits)
    )
    return path if is_rigid else []


def least_assignment(costs: "NDArray[int64]") -> int:
    """The least cost of giving each row a column of its own, by shortest augmenting paths."""
    import numpy as np

    size, far = len(costs), np.iinfo(np.int64).max
    prices, row_of = costs.min(axis=0), np.full(size, -1)
    for row in range(size):
        lengths, came_from = costs[row] - prices, np.full(size, -1)
        is_open = np.ones(size, dtype=bool)
        while row_of[column := int(np.where(is_open, lengths, far).argmin())] >= 0:
            is_open[column] = False
            onward = costs[row_of[column]] - prices
            onward += lengths[column] - onward[column]
            came_from[onward < lengths] = column
            np.minimum(lengths, onward, out=lengths)
        prices += np.where(is_open, 0, lengths - lengths[column])
        while (earlier := came_from[column]) >= 0:
            row_of[column], column = row_of[earlier], earlier
        row_of[column] = row
    return int(costs[row_of, np.arange(size)].sum())
