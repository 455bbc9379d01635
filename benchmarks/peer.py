"""The public instances in PyJobShop, on CP-SAT, with one mode for each machine of a stage."""

from itertools import pairwise, permutations
from math import isfinite

from benchmarks.instances import Instance


def pyjobshop_makespan(instance: Instance, seconds: float, threads: int) -> float | None:
    """None without a plan. Building the model does not count against the time."""
    from pyjobshop import Model

    model = Model()
    stages = [[model.add_machine() for _ in range(count)] for count in instance.machines]
    routes = []
    for times in instance.times:
        job = model.add_job()
        route = [
            model.add_task(job, allow_idle=instance.is_blocking and position < len(stages))
            for position in range(1, len(stages) + 1)
        ]
        for task, machines, minutes in zip(route, stages, times, strict=True):
            for machine in machines:
                model.add_mode(task, machine, minutes)
        follow = model.add_end_at_start if instance.is_blocking else model.add_end_before_start
        for task, following in pairwise(route):
            follow(task, following)
        routes.append(route)
    for stage, setups in enumerate(instance.setups):
        (machine,) = stages[stage]
        for a, b in permutations(range(len(routes)), 2):
            model.add_setup_time(machine, routes[a][stage], routes[b][stage], setups[a][b])
    model.set_objective(weight_makespan=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=threads)
    return result.objective if isfinite(result.objective) else None
