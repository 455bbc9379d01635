"""One annealing run, from hot to cold."""

from dataclasses import dataclass
from math import inf

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.annealer import Found, Style
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.encoding.initial_solutions import Start
from hfsdsl.search.kernels.records.shop import NOTHING

# Temperatures, as shares of a typical move for the worse.
HOT, WARM, COOL, COLD, FROZEN = 0.08, 0.025, 0.018, 0.01, 0.001


@dataclass(frozen=True)
class Run:
    """The settings of one annealing run: its style, level, effort and temperatures."""

    style: Style
    level: int
    effort: float
    hot: float = HOT
    cold: float = FROZEN
    shaken: int = NOTHING  # an order that is to keep sizes drawn at random

    def temperature(self, done: float) -> float:
        return self.style.heat * cooled(self.hot, self.cold, done)


def cooled(hot: float, cold: float, done: float) -> float:
    """The temperature of geometric cooling, once this share of a run is done."""
    return float(hot * (cold / hot) ** done)


def anneal(elite: Elite, start: Start, run: Run, budget: Budget) -> Found:
    """The best that the run found. It offers that, and now and then its best so far."""
    if budget.is_over:
        return Found((inf,), start, run.style)
    annealer = elite.annealer(run.style.round_robin)
    annealer.go_to(start, run.style)
    annealer.aim_at(run.level)
    if run.shaken != NOTHING:
        annealer.shake(run.shaken)
    for done, effort in budget.slices(run.effort):
        annealer.run(run.temperature(done), effort)
        is_met = not any(annealer.best_values[: run.level + 1])
        if is_met and (run.level == 0 or run.style.minds_dates):
            break
        if elite.is_offer_due and elite.is_improved_by(annealer.best_values):
            here, best = annealer.current(), annealer.best()
            elite.keep(annealer.true(best))
            annealer.go_to(here, run.style, best)
            annealer.resume()
    annealer.current()
    found = annealer.true(annealer.best())
    elite.keep(found)
    return found
