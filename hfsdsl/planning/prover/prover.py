"""The compiled branch and bound, behind the interface of a back end."""

from dataclasses import replace

from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Cumulative, Implication, Model, NoOverlap
from hfsdsl.budget import Budget, Overtime
from hfsdsl.planning.prover.encoding import Encoding
from hfsdsl.search.kernels.clause_learning import tree as kernels
from hfsdsl.search.kernels.clause_learning.state import Tree, literal
from hfsdsl.search.native.memory import call, copy_to_memory
from hfsdsl.solvers.interface import Answer, Backend, Limits, Stop

EFFORT = 200  # decisions and conflicts between two looks at the clock
FIRST_EVENTS, MOST_EVENTS = 2500, 150_000
FIRST_PATIENCE, PATIENCE_GROWTH = 1000, 1.2  # conflicts spent on a target before the next is tried


class Prover(Backend):
    """Minimises in exact whole numbers, by refuting one value of the objective after another."""

    native = frozenset({Implication, NoOverlap, Cumulative})
    largest_sum = 2**40  # a literal has 42 bits for its value

    def version(self) -> str:
        return ""

    def solve(self, model: Model, limits: Limits) -> Answer:
        budget = Budget(float("inf"), limits.interrupt).within(limits.seconds)
        try:
            encoding = Encoding(_with_orders(model, budget), budget.pulse)
        except Overtime:
            return Answer(Stop.TIME_LIMIT)
        return _Descent(model, encoding, limits).run(budget)


def _with_orders(model: Model, budget: Budget) -> Model:
    """Each pair on a unit gets a variable for its order, even where a path implies that."""
    rules = [replace(c, implied=False) if type(c) is NoOverlap else c for c in model.constraints]
    return lower(replace(model, constraints=rules), Prover.native - {NoOverlap}, budget.pulse)


class _Descent:
    """Closes the gap from both ends: by targets a step above the bound, and by any better value."""

    def __init__(self, model: Model, encoding: Encoding, limits: Limits) -> None:
        self.model, self.encoding, self.limits = model, encoding, limits
        self.objective, self.spare_events = encoding.objective, FIRST_EVENTS
        self.tree = self._fresh_tree()
        self.values: list[int] | None = None
        self.best: int | None = None

    def run(self, budget: Budget) -> Answer:
        patience, step, is_from_above = float(FIRST_PATIENCE), None, True
        while not budget.is_over:
            low, high = self._range()
            step = min((high - low) // 8 if step is None else step, (high - low) // 2)
            outcome = self._try(high if is_from_above else low + step, patience, budget)
            if outcome == kernels.SOLVED:
                outcome, is_from_above = self._take_solution(), False
            elif outcome == kernels.TARGET_REFUTED:
                step = 2 * step + 1
            elif outcome == kernels.UNDECIDED:
                step, patience = step if is_from_above else step // 2, patience * PATIENCE_GROWTH
                is_from_above = not is_from_above
            elif self.spare_events >= MOST_EVENTS and outcome == kernels.OUT_OF_ROOM:
                break
            elif outcome == kernels.OUT_OF_ROOM:
                outcome = self._begin_again(low, high)
            if outcome == kernels.INFEASIBLE:
                return Answer(Stop.FINISHED, self.values, self.best)
            self.limits.on_bound(self._range()[0])
        return Answer(Stop.TIME_LIMIT, self.values, self._range()[0])

    def _fresh_tree(self) -> Tree:
        return copy_to_memory(self.encoding.tree(self.spare_events))

    def _begin_again(self, low: int, high: int) -> int:
        """With a longer trail. A circle of orders fills it, one round after another."""
        self.spare_events *= 4
        self.tree = self._fresh_tree()
        call(kernels.insist_on, self.tree, literal(self.objective, low))
        return call(kernels.insist_on, self.tree, self._at_most(high))

    def _range(self) -> tuple[int, int]:
        """Of the objective, in the solutions that are still to be found."""
        return self.tree.root_low[self.objective], -self.tree.root_low[self.objective ^ 1]

    def _try(self, target: int, patience: float, budget: Budget) -> int:
        tree = self.tree
        outcome, last = call(kernels.aim_at, tree, self._at_most(target)), tree.conflicts + patience
        while outcome == kernels.UNDECIDED and tree.conflicts < last and not budget.is_over:
            outcome = call(kernels.explore, tree, EFFORT)
        return outcome

    def _take_solution(self) -> int:
        self.values = list(self.tree.low)[: 2 * len(self.model.variables) : 2]
        self.best = int(self.model.objective.value(self.values))
        self.limits.on_solution(self.values)
        return call(kernels.insist_on, self.tree, self._at_most(self.best - 1))

    def _at_most(self, value: int) -> int:
        return literal(self.objective ^ 1, -value)
