"""Lower bounds from prices on time, for the makespan, for sums and for tardiness."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from hfsdsl.budget import Budget
from hfsdsl.models.bounds.term_floors import sum_so_far
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.preprocessing.grid import Grid
from hfsdsl.planning.prover.market import CELL_COST, SUPPORTED, MarketMaker
from hfsdsl.plant.expressions import MAKESPAN, Kind, Term
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.kernels.pricing import FAR, haggle
from hfsdsl.search.native.memory import call, copy_to_memory

# A round of pricing takes time for each stop and cell. Few cells round too much away.
FEWEST_CELLS, MOST_CELLS, WORK_PER_SECOND = 100, 2000, 60_000
SMALL_LOSS, LARGE_LOSS = 0.005, 0.1  # of all lengths, by rounding them down to cells
ROUND_CELLS = (1, 2, 3, 5, 10, 15, 20, 30, 60)  # minutes
ROUNDS = 10  # between two looks at the bound
MEMORY, MAKESPAN_STEP, COST_STEP = 0.9, 10_000.0, 2.0
PATIENCE = 300  # rounds without a rise, beyond some times as many as it took to get there
SLOW_RISE = 0.001  # of the gap


class Prices:
    """The search for prices that bound one term. It can be taken up again where it stopped."""

    def __init__(self, maker: MarketMaker, cell: int, grid: Grid, budget: Budget) -> None:
        self.maker, self.term, self.cell, self.grid = maker, maker.term, cell, grid
        self.market = copy_to_memory(maker.market(cell, budget.pulse))
        self.market.memory, self.cells = MEMORY, self.market.last
        self.rounds = self.risen_at = 0

    @staticmethod
    def of(preprocessed: Preprocessed, term: Term, plan: Plan, budget: Budget) -> "Prices | None":
        """None where prices can say nothing in this time. The plan sets the horizon."""
        problem = preprocessed.problem
        is_known = term == MAKESPAN or term.kind in (Kind.SUM, Kind.TARDINESS)
        networks = {network for group in preprocessed.groups for network in group.timed_networks}
        work = int(WORK_PER_SECOND * budget.seconds)
        is_small = 0 < sum(len(network.nodes) for network in networks) <= work // FEWEST_CELLS
        if not (is_known and is_small and problem.plant.features <= SUPPORTED):
            return None
        horizon = max([1, *(batch.steps[-1].end for batch in plan)])
        maker = MarketMaker(problem, preprocessed.groups, term, horizon)
        least = -(-horizon // min(work // max(maker.stops, 1), MOST_CELLS))
        cell = _cell(Counter(maker.lengths), preprocessed.grid.tick, least, horizon)
        return Prices(maker, cell, preprocessed.grid, budget) if cell and maker.stops else None

    def floors(self, low: Fraction, high: Fraction, budget: Budget) -> Iterator[Fraction]:
        """Rising bounds, until they stall. The term's least value lies between these two."""
        search = self._makespans if self.term == MAKESPAN else self._costs
        return search(low, high, budget)

    def _haggle(self, step: float) -> None:
        self.market.step = step
        call(haggle, self.market, ROUNDS)
        self.rounds += ROUNDS

    def _goes_on(self, budget: Budget) -> bool:
        return not budget.is_over and self.rounds < 4 * self.risen_at + PATIENCE

    def _makespans(self, low: Fraction, high: Fraction, budget: Budget) -> Iterator[Fraction]:
        """Not all batches can end by a cell, if they would pay more than all the time is worth."""
        market, since, caution = self.market, self.rounds, 16
        first, end = (
            int(low * MINUTE) // self.cell,
            min(ceil(high * MINUTE / self.cell), self.cells),
        )
        while self._goes_on(budget) and first < end:
            market.last, market.best = first + (end - first) // caution, -FAR
            self._haggle(MAKESPAN_STEP / (1 + self.rounds / 100) ** 0.5)
            if market.best > 0:
                first, since, self.risen_at = market.last + 1, self.rounds, self.rounds
                yield Fraction(self.grid.up(first * self.cell) * self.grid.tick, MINUTE)
            elif self.rounds > 1.5 * since + PATIENCE / 3:
                caution, since = 2 * caution, self.rounds

    def _costs(self, low: Fraction, high: Fraction, budget: Budget) -> Iterator[Fraction]:
        """The step starts at the price at which all the time would be worth the gap."""
        maker, market, is_sum = self.maker, self.market, self.term.kind is Kind.SUM
        offset = sum_so_far(maker.problem, maker.term) if is_sum else 0
        worth = Fraction(self.cell, CELL_COST * MINUTE) * (1 if is_sum else maker.heaviest)
        time = self.cells * sum(resource.capacity for resource in market.resources)
        while self._goes_on(budget) and low < high and worth:
            best = max(market.best, 0)
            gap = float((high - offset) / worth - best)
            self._haggle(COST_STEP * gap / time / (1 + self.rounds / 30))
            if market.best - best > SLOW_RISE * gap:
                self.risen_at = self.rounds
            if (floor := offset + worth * market.best) > low:
                yield (low := floor)


def _cell(lengths: Counter[int], tick: int, least: int, horizon: int) -> int | None:
    """In seconds: the longest cell that rounds little away, or else the best near the least."""
    first, whole = -(-least // tick), sum(length * n for length, n in lengths.items())

    def loss(cell: int) -> int:
        return sum(length % cell * n for length, n in lengths.items())

    cells = {tick * n for n in range(first, 2 * first, first // 60 + 1)}
    cells |= {MINUTE * n for n in ROUND_CELLS if least <= MINUTE * n <= horizon // FEWEST_CELLS}
    exact = (cell for cell in cells if loss(cell) <= SMALL_LOSS * whole)
    cell = max(exact, default=min(sorted(cells), key=loss))
    return cell if loss(cell) <= LARGE_LOSS * whole else None
