"""From a plan for some lines to the choices that the decoder takes."""

from collections.abc import Iterable, Iterator

from hfsdsl.search.annealing.annealer import Style
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.encoding.initial_solutions import Start
from hfsdsl.search.flow_shop.line_shop import LineShop
from hfsdsl.search.kernels.flow_shop.flow_line import follow
from hfsdsl.search.kernels.search_state import JOB_CHOICES, STEP_CHOICES, place_of

NOT_BEFORE = 3  # its place among a step's choices


class BestPlan:
    """Hands on each plan that costs less than those before it."""

    def __init__(self, shop: LineShop, elite: Elite) -> None:
        self._shop, self._elite = shop, elite
        self.cost, self.plan = float("inf"), first_plan(shop)

    def keep(self, cost: float, plan: Iterable[int]) -> None:
        if cost >= self.cost:
            return
        self.cost, self.plan = cost, list(plan)
        annealer = self._elite.annealer()
        found = annealer.measured(self._start(is_timed=self._shop.horizon > 0), Style())
        # On a long no-wait line, the decoder gives up before it has found the starts itself.
        if found.values[0] > 0 and self._shop.lines[0].is_no_wait:
            found = annealer.measured(self._start(is_timed=True), Style())
        self._elite.keep(found)

    def _start(self, is_timed: bool) -> Start:
        shop, choices, steps = self._shop, list(self._elite.annealer().first.choices), []
        for number, index, start in _entries(shop, self.plan):
            job = shop.encoded.shop.jobs[index]
            at = place_of(job) + JOB_CHOICES
            for unit in shop.routes[number]:
                choices[at + STEP_CHOICES * unit.stage] = unit.index
            choices[at + NOT_BEFORE] = max(start, 0) if is_timed else 0
            steps.append((start, job.steps[-1].index))
        steps = sorted(steps[::-1] if shop.horizon else steps, key=lambda step: step[0])
        return Start(choices, [step for _, step in steps])


def _entries(shop: LineShop, plan: list[int]) -> Iterator[tuple[int, int, int]]:
    """Each job's line, its index, and when it enters. That is exact where no unit is held."""
    indices = iter(plan)
    for number, line in enumerate(shop.lines):
        before, releases = line.jobs[-1], [0] * len(line.holds)
        while (index := next(indices)) < shop.size:
            job, free = line.jobs[index], releases[0]
            end = follow(line, before, releases, job, releases)
            start = max(releases[0] - job.times[0], free)
            yield number, index, shop.horizon - end if shop.horizon else start
            before = job


def first_plan(shop: LineShop) -> list[int]:
    """The most urgent jobs first, each on the line where the work is then least."""

    def urgency(index: int) -> tuple[int, ...]:
        job = next(line.jobs[index] for line in shop.lines if line.jobs[index].fits)
        return min(job.due or job.earliest, job.deadline), sum(job.times)

    orders: list[list[int]] = [[] for _ in shop.lines]
    loads = [0] * len(shop.lines)
    for index in sorted(range(shop.size), key=urgency):
        jobs = enumerate(line.jobs[index] for line in shop.lines)
        load, number = min((loads[n] + sum(job.times), n) for n, job in jobs if job.fits)
        loads[number] = load
        orders[number].append(index)
    return [index for order in orders for index in (*order, shop.size)]
