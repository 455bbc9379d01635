"""Why a plant has no plan: a minimal set of its own statements that cannot all hold."""

from collections.abc import Mapping
from threading import Event

from hfsdsl.planning.infeasibility.oracle import FeasibilityOracle, Trials
from hfsdsl.planning.infeasibility.relaxations import StatementKind, candidates, relaxed
from hfsdsl.planning.infeasibility.remedies import kept_work_involved, remedies
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Conflict, Plan, Status
from hfsdsl.plant.source import Span

# Of the time left, what a question may take in each pass. Hard ones wait until the rest is settled.
SHARES = (0.1, 0.3, 0.9)


def explain(
    plant: Plant,
    trials: Trials,
    *,
    deadline: float,
    stop: Event,
    frozen_work: FrozenWork | None = None,
) -> Conflict:
    """Finds an irreducible infeasible set of statements by a deletion filter, and remedies.

    Takes a plant that is proven infeasible, and a deadline on the clock of `time.monotonic`.

    Whenever it ends, the statements that it gives are proven to conflict.
    """
    now = frozen_work.now if frozen_work else None
    oracle = FeasibilityOracle(trials, deadline, stop, now)
    deletion = _DeletionFilter(plant, candidates(plant), oracle)
    if oracle.status(plant, 0) is Status.INFEASIBLE:  # quick proofs rule out most statements
        deletion.run(0)
    for share in SHARES:
        deletion.run(share)
    core = {span: kind for span, kind in deletion.candidates.items() if span in deletion.core}
    advice = [*remedies(plant, core, oracle), *kept_work_involved(plant, core, frozen_work)]
    return Conflict(tuple(core), deletion.needed == deletion.core, tuple(advice))


class _DeletionFilter:
    """The plant stays infeasible with all but `core` lifted, and not without any of `needed`."""

    def __init__(
        self, plant: Plant, found: Mapping[Span, StatementKind], oracle: FeasibilityOracle
    ) -> None:
        self.plant, self.candidates, self.oracle = plant, found, oracle
        self.core = set(found)
        self.needed: set[Span] = set()
        self._proofs: dict[Span, Plan] = {}  # the plan that showed a statement to be needed

    def run(self, share: float) -> None:
        """Lifts whole groups and halves those that matter, so few of many take few questions.

        Those whose lifting may bind come last, when few are left that it could clash with.
        """
        undecided = sorted(self.core - self.needed)
        groups = [
            [span for span in undecided if self.candidates[span].may_bind is may_bind]
            for may_bind in (True, False)
        ]
        while groups and not self.oracle.is_over:
            group = groups.pop()
            if not group:
                continue
            gone = self.candidates.keys() - self.core | set(group)
            status = self.oracle.status(
                relaxed(self.plant, gone), share, self._proofs.get(group[0])
            )
            if status is Status.INFEASIBLE:
                groups[:0] = ([span] for span in self._drop(group))
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
            elif status is Status.FEASIBLE:
                self.needed.update(group)
                self._proofs[group[0]] = self.oracle.plan

    def _drop(self, group: list[Span]) -> list[Span]:
        """Returns the statements to ask about again. As a rule, their old plans still hold.

        Any lifting can also bind: someone who loses an `until` counts in a balance, and is not
        relieved.
        """
        self.core.difference_update(group)
        doubted, self.needed = sorted(self.needed), set()
        return doubted
