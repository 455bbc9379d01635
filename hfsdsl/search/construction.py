"""A first plan, in plain Python and in time linear in the number of batches."""

from contextlib import suppress
from threading import Event

from hfsdsl.budget import Budget
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.annealing.annealer import Annealer, Found, Style
from hfsdsl.search.encoding.encoder import NoRoute
from hfsdsl.search.encoding.initial_solutions import Start, by_product, pinned_last, start_at

REPAIR_SLICES, REPAIR_EFFORT = 20, 400  # steps placed in each slice
REPAIR_TEMPERATURE = 5.0  # minutes of faults


def first_plan(problem: Problem, *, seed: int, deadline: float, stop: Event) -> Plan | None:
    """Builds a plan greedily, with the batches in order of their dates.

    Makes a bounded effort, so None says nothing about whether a plan exists.
    """
    if not problem.batch_count:
        return ()
    budget = Budget(deadline, stop)
    with suppress(NoRoute):
        for style in (Style(), Style(round_robin=True)):
            if budget.is_over:
                break
            annealer = Annealer(problem, str(seed), round_robin=style.round_robin, compiled=False)
            found = _repaired(annealer, _constructed(annealer, style), budget)
            if found.values[0] > 0:
                break
            if (plan := annealer.plan(found)) is not None:
                return plan
    return None


def _constructed(annealer: Annealer, style: Style) -> Found:
    """The best of the products mixed, the products in campaigns, and the previous plan.

    Batches with a pinned start come first in these, and are also tried later.
    """
    encoded, first = annealer.encoded, annealer.first
    starts = [first, by_product(encoded, first)]
    if previous := encoded.problem.previous:
        starts.append(start_at(encoded, first, previous, style.reading))
    if encoded.shop.appointments:
        starts += [_pinned_where_called(annealer, start, style) for start in starts[:2]]
    return min((annealer.measured(start, style) for start in starts), key=lambda f: f.values)


def _pinned_where_called(annealer: Annealer, start: Start, style: Style) -> Start:
    """Each pinned batch goes into the sequence where other work first has to give way to it."""
    shop = annealer.encoded.shop
    annealer.go_to(pinned_last(annealer.encoded, start), style)
    entered = {step.job: None for step in shop.placed[: shop.depth]}
    jobs = dict.fromkeys([*entered, *shop.jobs])
    return Start(start.choices, [job.steps[-1].index for job in jobs])


def _repaired(annealer: Annealer, found: Found, budget: Budget) -> Found:
    if found.values[0] == 0:
        return found
    annealer.go_to(found.start, found.style)
    annealer.aim_at(0, screens=False)
    for _ in range(REPAIR_SLICES):
        if annealer.best_values[0] > 0 and not budget.is_over:
            annealer.run(REPAIR_TEMPERATURE, REPAIR_EFFORT)
    return annealer.best()
