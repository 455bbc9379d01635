"""The demand blocks: planned one after another, or together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from time import monotonic

from hfsdsl.budget import Budget, Share
from hfsdsl.planning.decomposition.rounds import Outcome, plan_round
from hfsdsl.planning.portfolio.infeasible_subsets import is_refuted
from hfsdsl.planning.replanning.warm_start import old_plans
from hfsdsl.planning.runtime.run import Run
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.planning.state.resources import State, state_now
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.schedule import Plan, Round, Status, StoppedBy

Days = tuple[date | None, ...]  # the blocks of one round


@dataclass(frozen=True)
class PhaseResult:
    outcomes: Sequence[Outcome]  # one for each round; the last may have no plan

    @property
    def plan(self) -> Plan | None:
        """Without the batches that were done before a replan."""
        plans = [outcome.plan for outcome in self.outcomes if outcome.plan is not None]
        is_whole = len(plans) == len(self.outcomes)
        return tuple(batch for plan in plans for batch in plan) if is_whole else None

    def with_plan(self, plan: Plan) -> "PhaseResult":
        """The same rounds, with their batches as they are in this plan."""
        named = {batch.name: batch for batch in plan}
        plans = (tuple(named[batch.name] for batch in each.plan or ()) for each in self.outcomes)
        return PhaseResult([replace(o, plan=p) for o, p in zip(self.outcomes, plans, strict=True)])


@dataclass(frozen=True)
class Demand:
    """All that a run has to plan."""

    plant: Plant
    lots: tuple[Lot, ...]
    frozen_work: FrozenWork | None

    @property
    def blocks(self) -> Days:
        days = {order.block for order in self.plant.orders}
        return tuple(sorted(days, key=lambda day: day or date.min)) or (None,)

    @property
    def first_state(self) -> State:
        return state_now(self.plant, self.frozen_work) if self.frozen_work else State()

    def rolling(self) -> list[Days]:
        """Blocks that have begun share the first round, as their work may be interleaved."""
        blocks, frozen_work = self.blocks, self.frozen_work
        begun = frozen_work.begun if frozen_work else ()
        orders = (self.plant.order_named.get(batch.order) for batch in begun)
        begun_days = {order.block for order in orders if order}
        first = max((n for n, day in enumerate(blocks) if day in begun_days), default=0) + 1
        return [blocks[:first], *((day,) for day in blocks[first:])]

    def problem(self, days: Days, state: State) -> Problem:
        plant, frozen_work = self.plant, self.frozen_work
        if days != self.blocks:
            plant = replace(plant, orders=tuple(o for o in plant.orders if o.block in days))
        lots = tuple(lot for lot in self.lots if lot.order.block in days)
        problem = Problem(plant, lots, unit_states=state.units, operators_free=state.operators)
        if frozen_work is None:
            return problem
        is_first = days[0] == self.blocks[0]
        done, under_way = (frozen_work.done, frozen_work.under_way) if is_first else ((), ())
        over, begun = (
            {batch.name for batch in frozen_work.done},
            {batch.name for batch in under_way},
        )
        previous = tuple(
            batch
            for batch in frozen_work.old
            if batch.name in begun or (batch.name not in over and batch.order in plant.order_named)
        )
        return replace(
            problem, under_way=under_way, done=done, now=frozen_work.now, previous=previous
        )


def together(run: Run, demand: Demand, budget: Budget, seed: Plan | None = None) -> PhaseResult:
    return PhaseResult([_round(run, demand, demand.blocks, demand.first_state, budget, seed)])


def rolling(run: Run, demand: Demand, budget: Budget) -> PhaseResult:
    """A round without a plan is joined to the one before, which may have stood in its way."""
    waiting = demand.rolling()
    planned: list[tuple[Days, State, Outcome]] = []
    state, is_joined = demand.first_state, False
    while waiting:
        days = waiting.pop(0)
        share = max(_share(demand, days, waiting), Share.SECOND_TRY * is_joined)
        outcome = _round(run, demand, days, state, budget.share(share))
        if outcome.record.status is Status.UNKNOWN and not planned and not budget.is_over:
            outcome = _round(run, demand, days, state, budget.share(Share.SECOND_TRY + share / 2))
        if outcome.plan is not None:
            planned.append((days, state, outcome))
            state, is_joined = state.after(demand.plant, outcome.plan), False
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
    for days, _, _ in planned:
        if days not in demand.rolling():
            message = f"the days from {days[0]} to {days[-1]} were planned together"
            run.note(f"joined {days[0]}", f"{message}: one after another, they had no plan")
    return PhaseResult([outcome for _, _, outcome in planned])


def _refuted(run: Run, demand: Demand, budget: Budget) -> PhaseResult | None:
    started, whole = monotonic(), demand.problem(demand.blocks, demand.first_state)
    with run.surviving("the search for a proof"):
        if is_refuted(run, whole, budget.share(Share.REFUTE_ALL_DAYS)):
            bound, seconds = (None,) * len(demand.plant.objective), monotonic() - started
            record = Round(demand.blocks[0], Status.INFEASIBLE, (), bound, 0, 0, seconds)
            return PhaseResult([Outcome(None, record, StoppedBy.PROOF)])
    return None


def _share(demand: Demand, days: Days, later: Sequence[Days]) -> float:
    """By the number of batches."""
    ahead = {day for group in later for day in group}
    own = sum(lot.fewest for lot in demand.lots if lot.order.block in days)
    own += (
        len(demand.frozen_work.under_way)
        if demand.frozen_work and days[0] == demand.blocks[0]
        else 0
    )
    rest = sum(lot.fewest for lot in demand.lots if lot.order.block in ahead)
    return own / (own + rest) if rest else 1.0


def _round(
    run: Run, demand: Demand, days: Days, state: State, budget: Budget, seed: Plan | None = None
) -> Outcome:
    problem = demand.problem(days, state)
    is_all = days == demand.blocks
    run.activity = "planning" if is_all else f"planning {days[-1]}"
    seeds = [*([] if seed is None else [seed]), *old_plans(problem)]
    return plan_round(run, problem, budget, seeds, days[0])
