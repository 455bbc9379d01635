"""Problems for the search, and an exchange that fails on any plan that the checker would."""

from dataclasses import replace
from math import inf
from threading import Event
from time import monotonic

from hfsdsl.planning.decomposition.lots import with_lots
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.replanning import freezing
from hfsdsl.planning.state.resources import state_now
from hfsdsl.plant.problem import Problem
from hfsdsl.search.construction import first_plan
from hfsdsl.search.local_search import improve

PATIENCE_SECONDS = 60  # only a failing test waits so long


class StrictExchange(Incumbent):
    """Stops the search once the objective is down to `goal`."""

    def __init__(self, problem, goal=None):
        super().__init__(problem)
        self.goal, self.stop = goal, Event()

    def offer(self, plan):
        assert not (faults := [str(fault) for fault in self.faults(plan)]), faults
        assert self.has_right_batches(plan)
        is_taken = super().offer(plan)
        if self.goal is not None and self.score[: len(self.goal)] <= tuple(self.goal):
            self.stop.set()
        return is_taken


def first(problem):
    return first_plan(problem, seed=0, deadline=inf, stop=Event())


def searched(problem, goal=None, seconds=PATIENCE_SECONDS):
    exchange = StrictExchange(problem, goal)
    deadline = monotonic() + seconds
    improve(problem, exchange, worker=0, seed=0, deadline=deadline, stop=exchange.stop)
    return exchange


def replanning(plant, plan, now, batching="fewest"):
    past = freezing.split(plant, plan, now)
    state, done = state_now(plant, past), {batch.name for batch in past.done}
    problem = Problem(plant, (), past.under_way, past.done, now, state.units, state.operators)
    problem = with_lots(problem, batching)
    return replace(problem, previous=tuple(batch for batch in plan if batch.name not in done))
