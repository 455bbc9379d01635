"""A first plan, in time linear in the number of batches."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice
from threading import Event

from hfsdsl.budget import Budget, Share
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.annealing.annealer import Annealer, Found, Style
from hfsdsl.search.annealing.configurations import styles_for
from hfsdsl.search.annealing.runs import COLD
from hfsdsl.search.annealing.spares import with_spares
from hfsdsl.search.encoding.encoder import NoRoute
from hfsdsl.search.encoding.initial_solutions import (
    Start,
    bridged,
    by_product,
    pinned_last,
    start_at,
)
from hfsdsl.search.native import library

REPAIR_SLICES, REPAIR_EFFORT = 20, 400  # steps placed in each slice
WORTH_COMPILING, COMPILED_SPEED = 20, 25  # batches to repair; times as many steps in that time
REPAIR_TEMPERATURE = 5.0  # minutes of faults
# From this size on, handing in a plan takes so long that a short run may end with its first one.
LARGE = 300  # batches
DESCENT_EFFORT, DESCENT_WIDTH = 2000, 12  # steps placed for each batch; batches in a window


def first_plan(
    problem: Problem, *, seed: int, deadline: float, stop: Event, any_will_do: bool = False
) -> Plan | None:
    """Builds a plan greedily, with the batches in order of their dates.

    Makes a bounded effort, so None says nothing about whether a plan exists. A large plan is also
    improved a little, unless `any_will_do`.
    """
    if not problem.batch_count:
        return ()
    budget = Budget(deadline, stop)
    improves = problem.batch_count >= LARGE and not any_will_do and library.is_available()
    with suppress(NoRoute):
        for style in (Style(), Style(round_robin=True)):
            if budget.is_over:
                break
            annealer = Annealer(
                problem, str(seed), round_robin=style.round_robin, compiled=improves
            )
            found = _repaired(annealer, _constructed(annealer, style), budget)
            if found.values[0] > 0:
                break
            descends = improves and annealer.is_compiled
            improved = [_descended(annealer, found, budget)] if descends else []
            if plan := next(filter(None, map(annealer.plan, [*improved, found])), None):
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
    candidates = [annealer.measured(start, style) for start in starts] + annealer.dispatched()
    is_faulty = all(found.values[0] > 0 for found in candidates)
    if is_faulty and any(unit.forbidden_setups.cells for unit in encoded.shop.units):
        candidates += [annealer.measured(bridged(encoded, start), style) for start in starts[:2]]
    candidates.sort(key=lambda found: found.values)
    if candidates[0].values[0] > 0:
        candidates += [with_spares(annealer, found) for found in candidates[:2]]
    return min(candidates, key=lambda found: found.values)


def _descended(annealer: Annealer, found: Found, budget: Budget) -> Found:
    """A few quick sweeps of cold annealing."""
    style = styles_for(annealer, 1)[0]
    width, round_robin = min(style.width, DESCENT_WIDTH), found.style.round_robin
    style = replace(style, width=width, warps=False, round_robin=round_robin)
    effort = DESCENT_EFFORT * annealer.encoded.problem.batch_count
    annealer.go_to(found.start, style)
    annealer.calibrate(effort / 100, budget.share(Share.FIRST_DESCENT / 10))
    annealer.go_to(found.start, style)
    annealer.aim_at(1)
    for _, portion in budget.share(Share.FIRST_DESCENT).slices(effort):
        annealer.run(COLD, portion)
    annealer.current()
    return min(found, annealer.best(), key=lambda each: each.values)


def _pinned_where_called(annealer: Annealer, start: Start, style: Style) -> Start:
    """Each pinned batch goes into the sequence where other work first has to give way to it."""
    shop, jobs = annealer.timetable, annealer.encoded.shop.jobs
    annealer.go_to(pinned_last(annealer.encoded, start), style)
    entered = [jobs[step.job.index] for step in islice(shop.placed, shop.depth)]
    return Start(start.choices, [job.steps[-1].index for job in dict.fromkeys(entered + jobs)])


def _repaired(annealer: Annealer, found: Found, budget: Budget) -> Found:
    if found.values[0] == 0:
        return found
    if annealer.encoded.problem.batch_count >= WORTH_COMPILING and library.is_available():
        annealer.compile()
    effort = REPAIR_EFFORT * (COMPILED_SPEED if annealer.is_compiled else 1)
    annealer.go_to(found.start, found.style)
    annealer.aim_at(0)
    for _ in range(REPAIR_SLICES):
        if annealer.best_values[0] > 0 and not budget.is_over:
            annealer.run(REPAIR_TEMPERATURE, effort)
    return annealer.best()
