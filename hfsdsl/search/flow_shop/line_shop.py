"""Recognising a shop of separate lines, each with one unit in each stage, and its objective."""

from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import fmean

from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import Feature
from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.flow_shop import recognition
from hfsdsl.search.flow_shop.recognition import is_plain, minimises_makespan, setup_table
from hfsdsl.search.kernels.flow_shop.flow_line import Line, LineJob
from hfsdsl.search.kernels.records.shop import (
    END,
    FREES,
    HOLDS_TO_END,
    NEVER,
    Job,
    RouteGraph,
    RouteNode,
    Unit,
)

SUPPORTED = recognition.SUPPORTED | {Feature.MOST_LAGS, Feature.DEADLINES}
MOST_CITIES = 1500  # in the dense table of a no-wait line

Route = tuple[Unit, ...]
Paths = dict[RouteGraph, list[RouteNode]]  # along one route


@dataclass(frozen=True)
class LineShop:
    """Lines that share no unit. A plan for them lists each line's jobs, and then its edge."""

    encoded: EncodedProblem
    routes: list[Route]
    lines: list[Line]
    minimises_makespan: bool  # or else the sum of the jobs' costs
    horizon: int = 0  # if set, the lines' time runs backwards from then

    @property
    def size(self) -> int:
        """The number of jobs, which is also the index of the edge."""
        return len(self.encoded.shop.jobs)

    @property
    def jobs(self) -> list[LineJob]:
        """Each job on each line that can make it."""
        return [job for line in self.lines for job in line.jobs[:-1] if job.fits]

    @property
    def mean_time(self) -> float:
        return max(fmean(time for job in self.jobs for time in job.times), 1.0)

    @property
    def delay_cost(self) -> float:
        """Of one job, by a mean step."""
        return self.mean_time * fmean([job.weight for job in self.jobs if job.weight] or [1.0])

    @property
    def penalty(self) -> float:
        """A second past a deadline costs as much as a second's delay to every job."""
        return sum(job.weight for job in self.jobs) / len(self.lines) or 1.0


def line_shop(encoded: EncodedProblem) -> LineShop | None:
    """None unless the routes are separate lines, and a method suits the first level."""
    paths = _paths(encoded) if is_plain(encoded, SUPPORTED) else None
    if paths is None:
        return None
    nodes = [node for by_graph in paths.values() for path in by_graph.values() for node in path]
    waits = {(node.least_wait, node.most_wait) for node in nodes if node.onward}
    is_no_wait = (
        waits == {(0, 0)}
        and Feature.PAUSES not in encoded.problem.plant.features  # a pause would be a wait
        and all(node.unit.hold != HOLDS_TO_END for node in nodes if node.onward)
    )
    if not (is_no_wait or waits <= {(0, NEVER)}):
        return None
    lines = [_line(encoded, route, paths[route], is_no_wait) for route in paths]
    shop = LineShop(encoded, list(paths), lines, minimises_makespan(encoded))
    return _under_makespan(shop) if shop.minimises_makespan else _under_sums(shop, paths)


def _paths(encoded: EncodedProblem) -> dict[Route, Paths] | None:
    """None if lines branch, meet or leave out a stage."""
    stages, found = len(encoded.problem.plant.stages), defaultdict[Route, Paths](dict)
    for graph in dict.fromkeys(job.graph for job in encoded.shop.jobs):
        for path in map(_path, graph.firsts):
            found[tuple(node.unit for node in path)][graph] = path
    units = {unit for route in found for unit in route}
    return found if len(units) == len(found) * stages else None


def _under_makespan(shop: LineShop) -> LineShop | None:
    opens = min(route[0].opens for route in shop.routes)
    has_dates = any(job.earliest > opens or job.deadline < NEVER for job in shop.jobs)
    if shop.lines[0].is_no_wait:
        suits = len(shop.lines) == 1 and shop.size <= MOST_CITIES
    else:  # units side by side in a single stage have the methods for buffered shops
        suits = len(shop.lines) == 1 or len(shop.routes[0]) > 1
    return shop if suits and not has_dates else None


def _under_sums(shop: LineShop, paths: dict[Route, Paths]) -> LineShop | None:
    """Gives the jobs their costs."""
    for by_graph, line in zip(paths.values(), shop.lines, strict=True):
        for job, own in zip(shop.encoded.shop.jobs, line.jobs, strict=False):
            if own.fits and not _set_cost(shop.encoded, job, by_graph[job.graph], own):
                return None
    if all(job.weight >= 0 for job in shop.jobs):
        return shop
    is_earliness = (
        len(shop.routes[0]) == 1
        and all(job.weight <= 0 and job.deadline < NEVER for job in shop.jobs)
        and len({(job.index, job.weight) for job in shop.jobs}) == shop.size
    )
    return _backwards(shop) if is_earliness else None


def _path(first: RouteNode) -> list[RouteNode]:
    """It ends where there is a choice."""
    path = [first]
    while len(path[-1].onward) == 1 and not path[-1].may_finish:
        path.append(path[-1].onward[0])
    return path


def _line(encoded: EncodedProblem, route: Route, paths: Paths, is_no_wait: bool) -> Line:
    products, nothing = len(encoded.products), [0] * len(route)
    if any(unit.setups.cells for unit in route):
        tables = zip(*(setup_table(unit, products) for unit in route), strict=True)
        setups = [[list(cell) for cell in zip(*rows, strict=True)] for rows in tables]
    else:
        opens = [unit.opens for unit in route]
        setups = [[nothing] * (products + 1)] * products + [[opens] * products + [nothing]]

    def blank(index: int, product: int) -> LineJob:
        return LineJob(index, product, nothing, setups[product], list(nothing), list(nothing))

    def job_of(job: Job) -> LineJob:
        path = paths.get(job.graph, [])
        return replace(
            blank(job.index, job.product),
            times=[node.usual for node in path] or nothing,
            fits=bool(path),
            earliest=job.earliest,
            deadline=job.order.deadline,
        )

    jobs = [*map(job_of, encoded.shop.jobs), blank(len(encoded.shop.jobs), products)]
    holds = [*(unit.hold for unit in route[:-1]), FREES]
    return Line(holds, is_no_wait, jobs, order=[jobs[-1]] * (len(jobs) + 1))


def _set_cost(encoded: EncodedProblem, job: Job, path: list[RouteNode], own: LineJob) -> bool:
    """Whether the first level charges the job by its end alone, at one rate from some time on."""
    level, rates = encoded.shop.levels[0], defaultdict[int, float](float)
    kinds = (term.kind for _, term in encoded.problem.plant.objective[0].terms)
    is_whole_order = len(job.order.jobs) == 1 or job.order.due == NEVER
    for kind, term, weight in zip(kinds, level.terms, level.weights, strict=True):
        if kind is Kind.SUM and term.event == END and all(term not in s.terms for s in path[:-1]):
            due, rate = 0, weight if term in path[-1].terms else 0.0
        elif kind is Kind.TARDINESS and is_whole_order:
            due, rate = max(job.order.due, job.order.ended), weight * job.order.weight
        elif kind is Kind.EARLINESS and is_whole_order and own.deadline <= job.order.due < NEVER:
            due, rate = 0, -weight * job.order.weight
        else:
            return False
        if rate and due < NEVER:
            rates[due] += rate
    own.due, own.weight = next(iter(rates.items()), (NEVER, 0.0))
    return len(rates) <= 1


def _backwards(shop: LineShop) -> LineShop:
    """With time reversed, deadlines are release dates, and ending late is starting early."""
    horizon = max(job.deadline for job in shop.jobs)
    for line in shop.lines:
        edge, rows = line.jobs[-1], {job.product: job.setups for job in line.jobs}
        table = [rows.get(product, edge.setups) for product in range(edge.product + 1)]
        columns = {later: [row[later] for row in table] for later in rows}
        for job in line.jobs[:-1]:
            job.earliest, job.deadline = horizon - job.deadline, horizon - job.earliest
            job.due, job.weight = job.earliest + job.times[0], -job.weight
        for job in line.jobs:
            job.setups = columns[job.product]
        edge.deadline = horizon
    return replace(shop, horizon=horizon)
