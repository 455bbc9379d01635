"""The demand blocks: planned one after another, or together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import monotonic

from hfsdsl.budget import Budget, Share
from hfsdsl.planning.decomposition.demand import Days, Demand, EarlierWork
from hfsdsl.planning.decomposition.rounds import Outcome, plan_round
from hfsdsl.planning.portfolio.infeasible_subsets.proofs import is_refuted
from hfsdsl.planning.replanning.warm_start import old_plans
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant.schedule import Plan, Round, Status, StoppedBy


@dataclass(frozen=True)
class PhaseResult:
    """What one phase came to, round by round."""

    outcomes: Sequence[Outcome]  # one for each round; the last may have no plan

    @staticmethod
    def refuted(demand: Demand, seconds: float = 0.0) -> "PhaseResult":
        """The proof that there is no plan."""
        bound = (None,) * len(demand.plant.objective)
        record = Round(demand.blocks[0], Status.INFEASIBLE, (), bound, 0, 0, seconds)
        return PhaseResult([Outcome(None, record, StoppedBy.PROOF)])

    @property
    def plan(self) -> Plan | None:
        """Without the batches that were done before a replan."""
        plans = [outcome.plan for outcome in self.outcomes if outcome.plan is not None]
        is_whole = len(plans) == len(self.outcomes)
        return tuple(batch for plan in plans for batch in plan) if is_whole else None

    @property
    def is_final(self) -> bool:
        """Whether more time would change nothing."""
        return all(each.stopped_by in (StoppedBy.PROOF, StoppedBy.GAP) for each in self.outcomes)

    def with_plan(self, plan: Plan) -> "PhaseResult":
        """The same rounds, with their batches as they are in this plan."""
        named = {batch.name: batch for batch in plan}
        plans = (tuple(named[batch.name] for batch in each.plan or ()) for each in self.outcomes)
        return PhaseResult([replace(o, plan=p) for o, p in zip(self.outcomes, plans, strict=True)])


def together(run: Run, demand: Demand, budget: Budget, seed: Plan | None = None) -> PhaseResult:
    return PhaseResult([_round(run, demand, demand.blocks, demand.first_state, budget, seed)])


def rolling(run: Run, demand: Demand, budget: Budget) -> PhaseResult:
    """A round without a plan is joined to the one before, which may have stood in its way."""
    waiting = demand.rolling()
    planned: list[tuple[Days, EarlierWork, Outcome]] = []
    state, is_joined = demand.first_state, False
    while waiting:
        days = waiting.pop(0)
        share = max(_share(demand, days, waiting), Share.SECOND_TRY * is_joined)
        outcome = _round(run, demand, days, state, budget.share(share))
        if outcome.record.status is Status.UNKNOWN and not planned and not budget.is_over:
            outcome = _round(run, demand, days, state, budget.share(Share.SECOND_TRY + share / 2))
        if outcome.plan is not None:
            planned.append((days, state, outcome))
            state, is_joined = demand.state_after(state, outcome.plan), False
        elif planned and not budget.is_over:
            if not is_joined and (refutation := _refuted(run, demand, budget)):
                return refutation
            earlier, state, _ = planned.pop()
            waiting.insert(0, earlier + days)
            is_joined = True
        elif outcome.record.status is Status.INFEASIBLE and days != demand.blocks:
            # Only all the blocks prove anything: a later batch can be a short cut for a setup.
            return _refuted(run, demand, budget) or together(run, demand, budget)
        else:
            return PhaseResult([*(outcome for _, _, outcome in planned), outcome])
    if demand.lacks_pinned(state):
        return together(run, demand, budget)
    for days, _, _ in planned:
        if days not in demand.rolling():
            message = f"the days from {days[0]} to {days[-1]} were planned together"
            run.note(f"joined {days[0]}", f"{message}: one after another, they had no plan")
    return PhaseResult([outcome for _, _, outcome in planned])


def _refuted(run: Run, demand: Demand, budget: Budget) -> PhaseResult | None:
    started, whole = monotonic(), demand.at_once
    with run.surviving("the search for a proof"):
        if is_refuted(run, whole, budget.share(Share.REFUTE_ALL_DAYS)):
            return PhaseResult.refuted(demand, monotonic() - started)
    return None


def _share(demand: Demand, days: Days, later: Sequence[Days]) -> float:
    """By the number of batches."""
    own, *rest = map(demand.batch_count, (days, *later))
    return own / (own + sum(rest)) if sum(rest) else 1.0


def _round(
    run: Run,
    demand: Demand,
    days: Days,
    state: EarlierWork,
    budget: Budget,
    seed: Plan | None = None,
) -> Outcome:
    is_all = days == demand.blocks
    problem = demand.at_once if is_all else demand.problem(days, state)
    run.activity = "planning" if is_all else f"planning {days[-1]}"
    seeds = [*([] if seed is None else [seed]), *old_plans(problem)]
    return plan_round(run, problem, budget, seeds, days[0])
