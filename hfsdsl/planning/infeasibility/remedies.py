"""Changes that give an infeasible plant a plan. Each is proven by a plan that was found."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import dataclass
from itertools import islice, zip_longest
from operator import itemgetter

from hfsdsl.planning.infeasibility.clauses import place, quoted
from hfsdsl.planning.infeasibility.margins import Scale
from hfsdsl.planning.infeasibility.oracle import FeasibilityOracle
from hfsdsl.planning.infeasibility.relaxations import CLOSING, KINDS, StatementKind, relaxed
from hfsdsl.planning.infeasibility.staffing import with_handovers
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Status
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import duration, period

MOST_REMEDIES = 6
SHARE = 0.25  # of the time left, for one question


@dataclass
class _Margin:
    """How far to loosen some statements: `enough` steps have a plan, and `too_little` have none."""

    plant: Plant
    oracle: FeasibilityOracle
    scale: Scale
    spans: Set[Span]
    enough: int = 0
    too_little: int = 0
    proof: Plan = ()

    def is_found(self, plan: Plan) -> bool:
        """Begins from a plan that was found with the statements lifted."""
        found = self.scale.at(self.plant, self.spans)
        ample = max(self.scale.ample(self.plant, clause, plan) for clause in found)
        return ample > 0 and self._try(ample, plan) is Status.FEASIBLE

    def narrow(self) -> None:
        """Bisects, and in turn tries just one step less: a plan found is often the best."""
        is_one_less = True
        while self.enough - self.too_little > 1:
            steps = self.enough - 1 if is_one_less else self._middle
            status = self._try(steps)
            if status is Status.INFEASIBLE:
                self.too_little = steps
            elif status is not Status.FEASIBLE:
                self._round_up()
                return
            is_one_less = not is_one_less

    @property
    def _middle(self) -> int:
        middle = (self.enough + self.too_little) // 2
        whole = middle - middle % self.scale.round_steps
        return whole if whole > self.too_little else middle

    @property
    def doubt(self) -> str:
        return "" if self.enough - self.too_little == 1 else " Less may do; time ran out."

    def remedy(self) -> str:
        self.narrow()
        clause = self.scale.at(self.plant, self.spans)[0]
        return self.scale.remedy(self.plant, clause, self.enough) + self.doubt

    def _round_up(self) -> None:
        whole = self.enough + -self.enough % self.scale.round_steps
        if whole > self.enough and self.oracle.holds(self._loosened(whole), self.proof):
            self.enough = whole

    def _try(self, steps: int, likely: Plan | None = None) -> Status:
        oracle = self.oracle

        def will_do(fewer: int) -> bool:
            return not oracle.is_over and oracle.holds(self._loosened(fewer), oracle.plan)

        status = oracle.status(self._loosened(steps), SHARE, likely)
        if status is Status.FEASIBLE:
            self.enough = bisect_left(range(steps), True, self.too_little + 1, key=will_do)
            self.proof = oracle.plan
        return status

    def _loosened(self, steps: int) -> Plant:
        return self.scale.loosened(self.plant, self.spans, steps)


def remedies(
    plant: Plant, core: Mapping[Span, StatementKind], oracle: FeasibilityOracle
) -> list[str]:
    """Changes to the statements of a conflict that give a plan, in words.

    They hold for the whole plant, which may have more conflicts than this one.
    """
    found: list[tuple[int, _Margin | str]] = []
    useless = 0
    for span in _round_robin(core):
        if len(found) >= MOST_REMEDIES or oracle.is_over:
            break
        status = oracle.status(relaxed(plant, {span}), SHARE)
        useless += status is Status.INFEASIBLE
        if status is Status.FEASIBLE:
            rank = KINDS.index(core[span])
            found += ((rank, each) for each in _changes(plant, span, core[span], oracle))
    handovers = list(islice(_handovers(plant, oracle), 2))
    if core and useless == len(core):
        which = "just one of them" if len(core) > 1 else "it"
        return [
            f"Lifting {which} is not enough: the plant has another conflict too.",
            *handovers,
            *(_all_later(plant, oracle) if CLOSING in core.values() else ()),
        ]
    shown = sorted(found[: MOST_REMEDIES - len(handovers)], key=itemgetter(0))
    return [*(each if isinstance(each, str) else each.remedy() for _, each in shown), *handovers]


def kept_work_involved(
    plant: Plant, core: Collection[Span], frozen_work: FrozenWork | None
) -> Iterator[str]:
    """Names each batch under way that a statement of the conflict bears on."""
    for batch in frozen_work.under_way if frozen_work else ():
        step = batch.steps[-1]
        unit, onward = plant.units[step.unit], link(plant, batch.product, step.unit)
        orders = filter(None, map(plant.order_named.get, batch.orders))
        limits = [
            *((*unit.down, *unit.weekly_down, unit.available_until) if onward.holds_unit else ()),
            onward.least,
            onward.most,
            *unit.takes.values(),
            *(order.deadline for order in orders),
        ]
        if span := next((limit.span for limit in limits if limit and limit.span in core), None):
            when = period(plant.calendar, step.start, step.end)
            pauses = (w.span for w in unit.pauses if step.start < w.end and w.start < step.end)
            when += "".join(f", with {quoted(pause)}" for pause in pauses)
            yield (
                f"{batch.name} is kept on {unit.name} {when}"
                f"{' and stays there until it can go on' * onward.holds_unit}, so {quoted(span)} "
                "bears on it. If that is not what happened, correct the saved plan."
            )


def _round_robin(core: Mapping[Span, StatementKind]) -> Iterator[Span]:
    """One statement of each kind at a time, so that many deadlines do not crowd out the rest."""
    by_kind = ([span for span in core if core[span] is kind] for kind in KINDS)
    return (span for turn in zip_longest(*by_kind) for span in turn if span)


def _changes(
    plant: Plant, span: Span, kind: StatementKind, oracle: FeasibilityOracle
) -> list[_Margin | str]:
    """For a statement without which the oracle has just found a plan."""
    plan = oracle.plan
    margins = (_Margin(plant, oracle, scale, {span}) for scale in kind.scales)
    found: list[_Margin | str] = [margin for margin in margins if margin.is_found(plan)]
    return found or [*filter(None, [kind.remedy(plant, span)])]


def _handovers(plant: Plant, oracle: FeasibilityOracle) -> Iterator[str]:
    for pool, variant in with_handovers(plant):
        if oracle.status(variant, SHARE) is Status.FEASIBLE:
            where = f"{pool.name} ({place(pool.span)})"
            yield f"Add `handover` to {where}, so that someone who leaves is relieved."


def _all_later(plant: Plant, oracle: FeasibilityOracle) -> Iterator[str]:
    closings = set(CLOSING.spans(plant))
    if len(closings) > 1 and oracle.status(relaxed(plant, closings), SHARE) is Status.FEASIBLE:
        margin = _Margin(plant, oracle, CLOSING.scales[0], closings)
        if margin.is_found(oracle.plan):
            margin.narrow()
            by = duration(margin.enough)
            yield f"Move every `deadline` and `until` later by {by}.{margin.doubt}"
