"""Beam search for the flow time of a line, after Libralesso, Focke, Secardin and Jost (2022).

Orders grow from the front. They are ranked by their cost so far, and by the idle time and the work
that they put before all the jobs that are left.
"""

from dataclasses import dataclass
from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.flow_shop.flow_line import Line, copy_numbers, follow, lost_time


@dataclass(slots=True, eq=False)
class Node:
    """The front of an order."""

    plan: list[int]  # the jobs that are left stand behind it
    releases: list[int]
    weight_left: float
    cost: float = 0.0
    delay: float = 0.0  # that the jobs which are left are charged with


@dataclass(slots=True, eq=False)
class Child:
    """A node with one more job, which stands at `place` in its plan."""

    rank: float = inf
    parent: int = 0
    place: int = 0


@dataclass(slots=True, eq=False)
class Beam:
    """The nodes of one depth, and the best of their children."""

    line: Line
    nodes: list[Node]
    spare: list[Node]
    children: list[Child]  # a heap with the worst on top; unused ones rank as infinite
    work: list[float]  # the delay that each job is charged with for its own times
    idle_weight: float
    early_weight: float  # more for idle time at the front of the order
    count: int = 1
    depth: int = 0
    cursor: int = 0


@kernel
def extend(beam: Beam, parent: Node, place: int, node: Node) -> float:
    """Fills in all of a node but its plan, and returns its rank."""
    line, jobs = beam.line, len(beam.work)
    before = line.jobs[parent.plan[beam.depth - 1] if beam.depth else jobs]
    job = line.jobs[parent.plan[place]]
    end = follow(line, before, parent.releases, job, node.releases)
    idle = beam.idle_weight * lost_time(parent.releases, job, node.releases)
    node.cost = parent.cost + job.weight * end
    node.delay = parent.delay + idle + beam.work[job.index]
    node.weight_left = parent.weight_left - job.weight
    return node.cost + node.weight_left * node.delay * (1 + beam.early_weight / (beam.depth + 1))


@kernel
def replace_worst(children: list[Child], rank: float, parent: int, place: int) -> None:
    child, at = children[0], 0
    child.rank, child.parent, child.place = rank, parent, place
    while 2 * at + 1 < len(children):
        worse = 2 * at + 1
        if worse + 1 < len(children) and children[worse + 1].rank > children[worse].rank:
            worse += 1
        if children[worse].rank <= rank:
            break
        children[at], at = children[worse], worse
    children[at] = child


@kernel
def descend(beam: Beam) -> None:
    """The children become the nodes."""
    beam.count = beam.cursor = 0
    for child in beam.children:
        if child.rank < inf:
            parent, node = beam.nodes[child.parent], beam.spare[beam.count]
            extend(beam, parent, child.place, node)
            copy_numbers(parent.plan, node.plan)
            for at in range(beam.depth, child.place):
                node.plan[at + 1] = parent.plan[at]
            node.plan[beam.depth], child.rank = parent.plan[child.place], inf
            beam.count += 1
    beam.nodes, beam.spare = beam.spare, beam.nodes
    beam.depth += 1


@entry
def grow_beam(beam: Beam, effort: int) -> int:
    """Effort is counted in jobs timed. Returns the best node once all are whole, and else -1."""
    while effort > 0 and beam.depth < len(beam.work):
        parent, previous = beam.nodes[beam.cursor], inf
        for place in range(beam.depth, len(beam.work)):
            rank = extend(beam, parent, place, beam.spare[0])
            if rank < beam.children[0].rank and rank != previous:  # equal jobs count once
                replace_worst(beam.children, rank, beam.cursor, place)
            previous = rank
        effort -= len(beam.work) - beam.depth
        beam.cursor += 1
        if beam.cursor == beam.count:
            descend(beam)
    if beam.depth < len(beam.work):
        return -1
    best = 0
    for index in range(beam.count):
        best = index if beam.nodes[index].cost < beam.nodes[best].cost else best
    return best
