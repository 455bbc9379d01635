"""Why a plant has no plan: a minimal set of its own statements that cannot all hold."""

from collections.abc import Mapping
from threading import Event

from hfsdsl.planning.infeasibility.oracle import FeasibilityOracle, Probe
from hfsdsl.planning.infeasibility.relaxations import Sort, candidates, relaxed
from hfsdsl.planning.infeasibility.remedies import kept_work_involved, remedies
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Conflict, Status
from hfsdsl.plant.source import Span

# Of the time left, what a question may take in each pass. Hard ones wait until the rest is settled.
SHARES = (0.1, 0.3, 0.9)


def explain(
    plant: Plant,
    probe: Probe,
    *,
    deadline: float,
    stop: Event,
    frozen_work: FrozenWork | None = None,
) -> Conflict:
    """Takes a plant that is proven infeasible, and a deadline on the clock of `time.monotonic`.

    Whenever it ends, the statements that it gives are proven to conflict.
    """
    oracle = FeasibilityOracle(probe, deadline, stop, frozen_work.now if frozen_work else None)
    narrowing = _Narrowing(plant, candidates(plant), oracle)
    for share in SHARES:
        narrowing.run(share)
    core = {span: sort for span, sort in narrowing.candidates.items() if span in narrowing.core}
    advice = [*remedies(plant, core, oracle), *kept_work_involved(plant, core, frozen_work)]
    return Conflict(tuple(core), narrowing.needed == narrowing.core, tuple(advice))


class _Narrowing:
    """The plant stays infeasible with all but `core` lifted, and not without any of `needed`."""

    def __init__(self, plant: Plant, found: Mapping[Span, Sort], oracle: FeasibilityOracle) -> None:
        self.plant, self.candidates, self.oracle = plant, found, oracle
        self.core = set(found)
        self.needed: set[Span] = set()

    def run(self, share: float) -> None:
        """Lifts whole groups and halves those that matter, so few of many take few questions."""
        groups = [sorted(self.core - self.needed)]
        while groups and not self.oracle.is_over:
            group = groups.pop()
            if not group:
                continue
            gone = self.candidates.keys() - self.core | set(group)
            status = self.oracle.status(relaxed(self.plant, gone), share)
            if status is Status.INFEASIBLE:
                groups.insert(0, self._drop(group))
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
            elif status is Status.FEASIBLE:
                self.needed.update(group)

    def _drop(self, group: list[Span]) -> list[Span]:
        """Returns the statements that must be asked about again.

        Under `balanced`, lifting can also bind: someone who loses an `until` must take their share.
        """
        self.core.difference_update(group)
        if all(self.candidates[span] is not Sort.BALANCE for span in self.core):
            return []
        doubted, self.needed = sorted(self.needed), set()
        return doubted
