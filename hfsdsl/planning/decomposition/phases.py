"""The phases of a run. Each allows more than the one before, and starts from its plan."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

from hfsdsl.budget import Budget, Share
from hfsdsl.planning.decomposition import rolling_horizon
from hfsdsl.planning.decomposition.demand import Demand
from hfsdsl.planning.decomposition.lots import confirm_counts
from hfsdsl.planning.decomposition.rolling_horizon import PhaseResult
from hfsdsl.planning.decomposition.rounds import Outcome
from hfsdsl.planning.finishing.tie_breaks import finished, finishing_seconds
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.replanning.frozen_horizon import frozen_pins, pins_that_fit
from hfsdsl.planning.replanning.warm_start import old_plans
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import Pin
from hfsdsl.plant.schedule import Plan, Round, Status
from hfsdsl.plant.wording import listed

BRIEF_SECONDS = 1.0  # of finishing, which is worth going past the time limit for


def plan_in_phases(run: Run, fewest: Demand) -> PhaseResult:
    """Plans a demand, which is given in its fewest batches."""
    options, budget = run.options, run.budget
    if options.gap == inf:  # the search for a conflict: any plan will do, and it asks many times
        return _phases(run, fewest, budget)
    frozen_work, whole = fewest.frozen_work, fewest.at_once
    finishing = finishing_seconds(whole)
    with run.surviving(f"the solver '{run.runner.name}'"):
        confirm_counts(whole, run.runner, budget.share(Share.MODEL_I))
    budget = budget.within(budget.seconds - min(finishing, Share.FINISHING * options.time_limit))
    pins = frozen_pins(whole, frozen_work.freeze) if frozen_work and frozen_work.freeze else ()
    phase = _frozen_phases(run, fewest, pins, budget) if pins else _phases(run, fewest, budget)
    limit = run.grace if finishing <= BRIEF_SECONDS else run.budget
    return phase if phase.plan is None else phase.with_plan(finished(whole, phase.plan, limit))


def _frozen_phases(run: Run, fewest: Demand, pins: tuple[Pin, ...], budget: Budget) -> PhaseResult:
    """Keeps the frozen steps, but for those that what happened leaves no plan with."""

    def frozen(kept: tuple[Pin, ...]) -> Demand:
        return replace(fewest, plant=replace(fewest.plant, pins=fewest.plant.pins + kept))

    trial = replace(run, options=replace(run.options, gap=inf), notes={})
    kept = pins
    if _phases(trial, frozen(pins), budget.share(Share.FREEZE)).plan is None:
        kept = pins_that_fit(fewest.at_once, pins, budget.share(Share.FREEZE))
    phase = _phases(run, frozen(kept), budget)
    if kept and phase.plan is None:
        kept, phase = (), _phases(run, fewest, budget)
    if phase.plan is not None and kept != pins:
        names = dict.fromkeys(pin.batch or pin.order for pin in pins if pin not in kept)
        message = f"no plan was found that keeps all frozen steps, so {listed(names)} could move"
        run.note("not-frozen", message, "to choose what stays, use `pin`")
    return phase


def _phases(run: Run, fewest: Demand, budget: Budget) -> PhaseResult:
    options = run.options
    demand = fewest if options.batching == "fewest" else replace(fewest, batching=options.batching)
    has_choice = demand.at_once.lots != fewest.at_once.lots

    def together(seed: Plan | None) -> PhaseResult:
        if has_choice:
            seed = rolling_horizon.together(run, fewest, budget.share(Share.SEED_PASS), seed).plan
        return rolling_horizon.together(run, demand, budget, seed)

    def first_pass(share: float) -> PhaseResult:
        return rolling_horizon.rolling(run, fewest, budget.share(share))

    if demand.plant.requirements:
        return together(None)
    if len(demand.rolling()) == 1:
        if options.days != "together" and demand.shares_across_days:
            return _shared_by_day(run, demand, budget, together)
        return together(None)
    if options.days == "together":
        return together(first_pass(Share.SEED_PASS).plan)
    may_join = options.days is None and bool(_orders_at_risk(demand))
    first = None
    if has_choice or may_join:
        first = first_pass(Share.SEED_PASS if has_choice else Share.TRIAL_PASS)
    seed = first.plan if first else None
    if first and may_join and (late := _late_orders(demand, seed)):
        return _better_of(run, demand, first, together(seed), late)
    if not first or has_choice or not first.is_final:
        first = rolling_horizon.rolling(run, demand, budget)
    phase = _no_worse(demand, first, seed)
    if late := _late_orders(demand, phase.plan):
        message = f"the days were planned one after another, and {_are_late(late)}"
        run.note("late-in-turn", message, "`--days together` may get them done sooner")
    return phase


def _shared_by_day(
    run: Run, demand: Demand, budget: Budget, together: Callable[[Plan | None], PhaseResult]
) -> PhaseResult:
    """Days that must be planned in one round still get batches of their own, if that is better."""
    apart = replace(demand, batching="fewest", shares_by_day=True)
    first = rolling_horizon.together(run, apart, budget.share(Share.SEED_PASS))
    joined = together(first.plan)
    if joined.plan is None and not first.is_final and not budget.is_over:
        first = rolling_horizon.together(run, apart, budget, first.plan)
    if first.plan is None:
        return joined if first.is_final or joined.plan is not None else first
    score = demand.at_once.score
    if joined.plan is not None and score(joined.plan) <= score(first.plan):
        return joined
    message = "orders share batches only within their own day, which gives the better plan"
    run.note("shared-by-day", message, "to share across days all the same, use `--days together`")
    if joined.is_final:
        return first
    # Its bounds say nothing of the plans that share across days.
    (outcome,), (other,) = first.outcomes, joined.outcomes
    record = replace(
        outcome.record, status=Status.FEASIBLE, bound=(None,) * len(other.record.bound)
    )
    return PhaseResult([Outcome(outcome.plan, record, other.stopped_by)])


def _orders_at_risk(demand: Demand) -> set[str]:
    """Those whose lateness counts, and which earlier days may hold up."""
    kinds = {term.kind for level in demand.plant.objective for _, term in level.terms}
    orders, first = demand.plant.orders if Kind.TARDINESS in kinds else (), demand.rolling()[0]
    return {order.name for order in orders if order.due and order.block not in first}


def _late_orders(demand: Demand, plan: Plan | None) -> list[str]:
    at_risk = _orders_at_risk(demand) if plan else set()
    deliveries = measure.deliveries(demand.plant, plan or ()) if at_risk else []
    return [each.order.name for each in deliveries if each.late and each.order.name in at_risk]


def _are_late(names: Sequence[str]) -> str:
    return f"{listed(names)} {'is' if len(names) == 1 else 'are'} late"


def _better_of(
    run: Run, demand: Demand, in_turn: PhaseResult, together: PhaseResult, late: Sequence[str]
) -> PhaseResult:
    """Where planning together gains nothing, the orders were not late for want of it."""
    if together.plan is None or in_turn.plan is None:
        return in_turn
    if demand.at_once.score(together.plan) >= demand.at_once.score(in_turn.plan):
        return _no_worse(demand, in_turn, None)
    message = f"the days were planned together: one after another, {_are_late(late)}"
    run.note("days-together", message, "to plan them in turn all the same, use `--days rolling`")
    return together


def _no_worse(demand: Demand, phase: PhaseResult, seed: Plan | None) -> PhaseResult:
    """Days that are each planned better can still add up to a worse whole than a known one."""
    whole = demand.at_once
    known = [*([] if seed is None else [seed]), *old_plans(whole)]
    if not known:
        return phase
    incumbent = Incumbent(whole)
    if phase.plan is not None:
        incumbent.offer(phase.plan)
    is_beaten = sum(map(incumbent.offer, known))
    best = incumbent.best()
    return _as_rounds(demand, best, phase) if is_beaten and best is not None else phase


def _as_rounds(demand: Demand, plan: Plan, phase: PhaseResult) -> PhaseResult:
    """The attempt's effort with another plan's figures. Its bounds were for other states."""
    efforts = {outcome.record.date: outcome for outcome in phase.outcomes}
    blocks = {order.name: order.block for order in demand.plant.orders}
    outcomes = []
    for group in demand.rolling():
        problem, effort = demand.problem(group, demand.first_state), efforts.get(group[0])
        own = tuple(batch for batch in plan if blocks.get(batch.order, demand.blocks[0]) in group)
        objective = measure.objective(problem.plant, problem.done + own)
        record = Round(group[0], Status.FEASIBLE, objective, (None,) * len(objective), 0, 0, 0.0)
        if effort:
            record = replace(
                effort.record, status=record.status, objective=objective, bound=record.bound
            )
        outcomes.append(Outcome(own, record, (effort or phase.outcomes[-1]).stopped_by))
    return PhaseResult(outcomes)
