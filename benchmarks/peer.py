"""The public instances in PyJobShop, on CP-SAT, in the best formulation found for each family."""

from itertools import pairwise, permutations
from math import isfinite

from benchmarks.instances import Instance

FAMILIES = ("hybrid", "blocking", "setups")


def pyjobshop_makespan(
    instance: Instance, seconds: float, threads: int, seed: int = 0
) -> float | None:
    """None without a plan. Building the model does not count against the time."""
    from pyjobshop import Model

    model = Model()
    # Equal machines are one resource with a capacity, which spares it the choice between them.
    stages = [
        model.add_machine() if count == 1 else model.add_renewable(count)
        for count in instance.machines
    ]
    routes = []
    for times in instance.times:
        job = model.add_job()
        route = [
            model.add_task(job, allow_idle=instance.is_blocking and position < len(stages))
            for position in range(1, len(stages) + 1)
        ]
        for place, (task, minutes) in enumerate(zip(route, times, strict=True)):
            model.add_mode(task, stages[place], minutes, demands=int(instance.machines[place] > 1))
        follow = model.add_end_at_start if instance.is_blocking else model.add_end_before_start
        for task, following in pairwise(route):
            follow(task, following)
        routes.append(route)
    for place, setups in enumerate(instance.setups):
        for a, b in permutations(range(len(routes)), 2):
            model.add_setup_time(stages[place], routes[a][place], routes[b][place], setups[a][b])
    if instance.family != "hybrid":  # as the published values assume, or blocking implies
        for stage, following in pairwise(stages):
            model.add_same_sequence(stage, following)
    model.set_objective(weight_makespan=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=threads, random_seed=seed)
    return result.objective if isfinite(result.objective) else None
