"""A first plan, in plain Python and in time linear in the number of batches."""

import time
from threading import Event

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.building import NoRoute, layout_of
from hfsdsl.search.kernels.costing import replay
from hfsdsl.search.reading import plan_of


def first_plan(problem: Problem, *, seed: int, deadline: float, stop: Event) -> Plan | None:
    """None says nothing about whether a plan exists."""
    for by_turns in (False, True):
        if stop.is_set() or time.monotonic() > deadline:
            return None
        try:
            layout = layout_of(problem, by_turns=by_turns)
        except NoRoute:
            return None
        replay(layout.shop, 0)
        if (plan := plan_of(layout)) is not None:
            return plan
    return None
