"""Moves on the sizes and the number of an order's batches.

After any of them, the batches meet the order, none could be left out, and none holds more than it
must. A move that cannot bring that about says so, and is undone.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.moves.supplying import resize_freely
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.records.shop import ANY, NOTHING, Job, Order, RouteGraph
from hfsdsl.search.kernels.search_state import Search, touch


@kernel
def is_open(search: Search, job: Job) -> bool:
    """Whether a move may change this job's size and see what comes of it."""
    if search.locked != NOTHING and job.order is search.shop.orders[search.locked]:
        return False
    return job.origin is search.shop.blank and search.first <= job.entered < search.shop.length


@kernel
def set_graph(search: Search, job: Job, graph: RouteGraph) -> None:
    touch(search, job)
    job.graph, job.mass = graph, graph.high
    if graph.low < graph.high and job.order.mass == NOTHING:
        job.mass = graph.low
    for step in job.steps:
        step.pin = ANY


@kernel
def redraw_graph(search: Search, job: Job) -> None:
    set_graph(search, job, job.graphs[below(search.rng, len(job.graphs))])


@kernel
def random_sibling(search: Search, job: Job, is_used: bool) -> Job:
    """Another open job of the order, or else the job itself."""
    jobs = job.order.jobs
    start = below(search.rng, len(jobs))
    for offset in range(len(jobs)):
        other = jobs[(start + offset) % len(jobs)]
        if other is not job and other.is_used == is_used and is_open(search, other):
            return other
    return job


@kernel
def excess(search: Search, order: Order) -> int:
    total = -order.mass
    for job in order.jobs:
        total += job.mass if job.is_used and job.origin is search.shop.blank else 0
    return total


@kernel
def refill(search: Search, job: Job, over: int) -> int:
    """Changes a job's mass as far as it can to take up an excess, and returns what is left."""
    kilogram = search.shop.kilogram
    mass = min(max(job.mass - over // kilogram * kilogram, job.graph.low), job.graph.high)
    if not (job.is_used and is_open(search, job)) or mass == job.mass:
        return over
    touch(search, job)
    over += mass - job.mass
    job.mass = mass
    return over


@kernel
def even_out(search: Search, changed: Job) -> int:
    """Lets the other jobs make up for one, as far as `fill` allows. Returns the excess."""
    jobs = changed.order.jobs
    over, start = excess(search, changed.order), below(search.rng, len(jobs))
    for offset in range(len(jobs)):
        job = jobs[(start + offset) % len(jobs)]
        over = over if job is changed else refill(search, job, over)
    return refill(search, changed, over)


@kernel
def drop_spare(search: Search, changed: Job, over: int) -> int:
    """Drops a job that could be left out: 1 if done, 0 if there is none, -1 if it must stay."""
    order, used, spare, found = changed.order, 0, changed, False
    for job in order.jobs:
        if job.is_used and job.origin is search.shop.blank:
            used += 1
            if job.mass <= over and (not found or spare is changed or below(search.rng, 2) == 0):
                spare, found = job, True
    if not found:
        return 0
    if used == order.fewest or spare.is_needed or not is_open(search, spare):
        return -1
    touch(search, spare)
    spare.is_used = False
    return 1


@kernel
def is_sound(search: Search, order: Order, over: int) -> bool:
    """Whether there are enough batches, and none that is out of reach holds too much."""
    used = 0
    for job in order.jobs:
        if job.is_used and job.origin is search.shop.blank:
            if job.mass > job.graph.low and over >= search.shop.kilogram:
                return False
            used += 1
    return used >= order.fewest


@kernel
def settle(search: Search, changed: Job) -> bool:
    """Makes an order's batches valid again after one has changed."""
    order = changed.order
    if order.mass == NOTHING or len(changed.makes):
        return True
    for _ in range(6):
        over = even_out(search, changed)
        dropped = drop_spare(search, changed, over) if over >= 0 else -1
        if dropped == 0:
            return is_sound(search, order, over)
        if dropped < 0:
            other = random_sibling(search, changed, over >= 0 or below(search.rng, 3) == 0)
            other = random_sibling(search, changed, True) if other is changed else other
            if other is changed:
                return False
            redraw_graph(search, other)
            other.is_used = True
    return False


@kernel
def resize(search: Search, job: Job) -> bool:
    """Another graph for a job, or another share of its order. An unused job comes into use."""
    if not is_open(search, job):
        return False
    if len(job.makes) or (job.order.may_split and below(search.rng, 2) == 0):
        return resize_freely(search, job)
    graph = job.graph
    if job.is_used and graph.low < graph.high and below(search.rng, 2):
        touch(search, job)
        kilogram = search.shop.kilogram
        reach = min((graph.high - graph.low) // kilogram, 2**30) >> below(search.rng, 8)
        change = (below(search.rng, reach + 1) + 1) * (2 * below(search.rng, 2) - 1)
        job.mass = min(max(job.mass + change * kilogram, graph.low), graph.high)
        if search.shop.has_materials and below(search.rng, 4):
            job.mass = graph.low  # scarce stock goes furthest where one batch has all the slack
        return job.order.mass != NOTHING and settle(search, job)
    redraw_graph(search, job)
    if not job.is_used:
        job.is_used = True
        other = random_sibling(search, job, True)
        redraw_graph(search, other)
    elif job.order.mass != NOTHING and below(search.rng, 4) == 0:
        other = random_sibling(search, job, True)
        redraw_graph(search, other)
        must_stay = other.is_needed or len(job.order.jobs) == job.order.fewest
        other.is_used = must_stay or below(search.rng, 2) == 0
    return settle(search, job)


@kernel
def start_on(search: Search, job: Job, unit: int) -> bool:
    """Pins a job's first step to a unit, with another size if that takes one."""
    graphs = job.graphs
    count = len(graphs) if is_open(search, job) else 0
    start = below(search.rng, count + 1)
    for offset in range(count + 1):
        graph = job.graph if offset == 0 else graphs[(start + offset) % count]
        for node in graph.firsts:
            if node.unit.index == unit:
                touch(search, job)
                if offset > 0:
                    set_graph(search, job, graph)
                job.steps[node.unit.stage].pin = unit
                return offset == 0 or settle(search, job)
    return False
