"""The best checked plan of a round and the bounds on it, shared by all who work on that round."""

import logging
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import inf
from threading import Lock
from time import monotonic

from hfsdsl.planning.state.batch_names import numbered
from hfsdsl.planning.state.resources import inheriting
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Problem, Score
from hfsdsl.plant.schedule import Plan
from hfsdsl.verify.checker import Violation, violations

log = logging.getLogger("hfsdsl")


class Incumbent:
    """The best checked plan of a round so far, and the best bounds. Threads may share it.

    A *place* is an index into the score: the objective's levels, then the tie-breakers.
    """

    def __init__(self, problem: Problem, gap: float = 0.0) -> None:
        self.problem, self.gap = problem, gap
        self.levels = len(problem.plant.objective)
        self.score: Score | None = None
        self.bounds: list[Fraction | None] = [None] * (self.levels + 1) + [Fraction(0)] * 2
        self.is_infeasible = False
        self.improved_at = monotonic()
        self._plan: Plan | None = None
        self._lock = Lock()
        self._plant = _checked_against(problem)

    def best(self) -> Plan | None:
        return self._plan

    def offer(self, plan: Plan) -> bool:
        """Takes a plan if it is better, and keeps every rule."""
        score = self.problem.score(plan)
        if not self._improves(score) or not self.has_right_batches(plan):
            return False
        plan = numbered(self.problem, plan)
        if broken := self.faults(plan):
            log.debug("a plan was turned down: %s", broken[0])
            return False
        with self._lock:
            if not self._improves(score):
                return False
            self._plan, self.score, self.improved_at = plan, score, monotonic()
            self.is_infeasible = False
            self._drop_refuted_bounds()
        return True

    def faults(self, plan: Plan) -> list[Violation]:
        problem = self.problem
        is_replan = problem.now or problem.done or problem.under_way
        whole = problem.earlier + problem.whole(plan)
        return violations(self._plant, whole, now=problem.now if is_replan else None)

    def raise_bound(self, place: int, bound: Fraction) -> None:
        with self._lock:
            known = self.bounds[place]
            if known is None or bound > known:
                self.bounds[place] = bound
                self._drop_refuted_bounds()

    def declare_infeasible(self) -> None:
        with self._lock:
            self.is_infeasible = self._plan is None

    def is_proven(self, place: int) -> bool:
        score, bound = self.score, self.bounds[place]
        return score is not None and bound is not None and bound >= score[place]

    def is_close(self, place: int) -> bool:
        """Within the gap that the user will settle for."""
        score, bound = self.score, self.bounds[place]
        if score is None or self.gap == inf:
            return score is not None
        return bound is not None and score[place] - bound <= self.gap * abs(score[place])

    @property
    def is_optimal(self) -> bool:
        return all(map(self.is_proven, range(self.levels)))

    @property
    def is_good_enough(self) -> bool:
        return all(map(self.is_close, range(self.levels)))

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to do. Ties are broken only among optimal plans."""
        if self.is_optimal and self.gap < inf:
            return all(map(self.is_proven, range(len(self.bounds))))
        return self.is_infeasible or self.is_good_enough

    def _improves(self, score: Score) -> bool:
        return self.score is None or score < self.score

    def has_right_batches(self, plan: Plan) -> bool:
        """The checker takes any number of batches; a round does not."""
        begun = {batch.name for batch in self.problem.under_way}
        lots, lot_names = self.problem.lots, self.problem.lot_names
        made = Counter(lot_names.get(b.order, b.order) for b in plan if b.name not in begun)
        return (
            len(plan) - made.total() == len(begun)
            and made.keys() <= {lot.order.name for lot in lots}
            and all(lot.fewest <= made[lot.order.name] <= lot.most for lot in lots)
        )

    def _drop_refuted_bounds(self) -> None:
        """A solver's rounding can push a bound past a checked plan. It then proves nothing."""
        for place, (bound, value) in enumerate(zip(self.bounds, self.score or (), strict=False)):
            if bound is not None and bound > value:
                log.warning("the bound %s is above a plan's %s", float(bound), float(value))
                self.bounds[place] = None


def _checked_against(problem: Problem) -> Plant:
    """A round is checked with the batches before it, or else with the state that they leave."""
    plant = problem.plant
    if problem.earlier:
        return replace(plant, orders=problem.earlier_orders + plant.orders)
    return plant if problem.done or problem.under_way else inheriting(problem)
