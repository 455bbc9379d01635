"""Seeded annealing walks of a fixed effort, whose every plan is held to the checker."""

import pytest

from hfsdsl.search.annealing.annealer import Annealer, Style
from hfsdsl.search.encoding.initial_solutions import expanded
from hfsdsl.search.kernels.records.shop import BY_ARRIVAL, BY_STEP
from tests.support.searching import StrictExchange

BOILING = 300.0  # nearly any move is made
STYLES = (
    Style(),
    Style(is_generous=True, crew_moves=2, round_robin=True),
    Style(reading=BY_ARRIVAL, is_sticky=False),
    Style(reading=BY_STEP, crew_moves=2),
    Style(reading=BY_STEP, keeps_ties=True),
    Style(minds_dates=True, warps=True),
    Style(puts_off=True),
)


def wander(problem, style, *, compiled=True, rounds=4, effort=300, temperature=BOILING):
    """Choices along a walk at one temperature."""
    annealer = Annealer(problem, "walk", round_robin=style.round_robin, compiled=compiled)
    start = annealer.first
    start = expanded(annealer.encoded, start) if style.reading == BY_STEP else start
    for _ in range(rounds):
        annealer.go_to(start, style)
        annealer.aim_at(1)
        annealer.run(temperature, effort)
        start = annealer.current()
        yield annealer, annealer.best()
        yield annealer, annealer.measured(start, style)


def checked_plans(problem, styles=STYLES, **effort):
    """How many plans there were to check."""
    count, levels = 0, len(problem.plant.objective)
    for style in styles:
        for annealer, found in wander(problem, style, **effort):
            found = annealer.measured(found.start, style)
            if (plan := annealer.plan(found)) is not None:
                StrictExchange(problem).offer(plan)
                exact = [float(value) for value in problem.score(plan)[:levels]]
                assert found.values[1 : levels + 1] == pytest.approx(exact)
                count += 1
    return count
