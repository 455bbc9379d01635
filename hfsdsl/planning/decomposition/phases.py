"""The phases of a run. Each allows more than the one before, and starts from its plan."""

from dataclasses import replace
from math import inf

from hfsdsl.budget import Budget, Share
from hfsdsl.planning.decomposition import rolling_horizon
from hfsdsl.planning.decomposition.demand import Demand
from hfsdsl.planning.decomposition.lots import confirm_counts
from hfsdsl.planning.decomposition.rolling_horizon import PhaseResult
from hfsdsl.planning.decomposition.rounds import Outcome
from hfsdsl.planning.finishing import finished, finishing_seconds
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.replanning.frozen_horizon import frozen_pins
from hfsdsl.planning.replanning.warm_start import old_plans
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant import measure
from hfsdsl.plant.schedule import Plan, Round, Status


def plan_in_phases(run: Run, fewest: Demand) -> PhaseResult:
    """Plans a demand, which is given in its fewest batches."""
    options, budget = run.options, run.budget
    if options.gap == inf:  # the search for a conflict: any plan will do, and it asks many times
        return _phases(run, fewest, budget)
    plant, frozen_work, whole = fewest.plant, fewest.frozen_work, fewest.at_once
    finishing = min(finishing_seconds(whole), Share.FINISHING * options.time_limit)
    with run.surviving(f"the solver '{run.runner.name}'"):
        confirm_counts(plant, whole.lots, run.runner, budget.share(Share.MODEL_I))
    budget = budget.within(budget.seconds - finishing)
    pins = frozen_pins(whole, frozen_work.freeze) if frozen_work and frozen_work.freeze else ()
    frozen = replace(fewest, plant=replace(plant, pins=plant.pins + pins)) if pins else fewest
    phase = _phases(run, frozen, budget)
    if pins and phase.plan is None:
        message = "no plan was found that keeps the frozen steps, so they were free to move"
        run.note("not-frozen", message, "to keep some of them, use `pin`")
        phase = _phases(run, fewest, budget)
    return phase if phase.plan is None else phase.with_plan(finished(whole, phase.plan, run.grace))


def _phases(run: Run, fewest: Demand, budget: Budget) -> PhaseResult:
    options, plant = run.options, fewest.plant
    demand = fewest if options.batching == "fewest" else replace(fewest, batching=options.batching)
    has_choice = demand.at_once.lots != fewest.at_once.lots
    can_roll = len(demand.rolling()) > 1 and not plant.requirements
    is_rolling = can_roll and options.days == "rolling"
    seed = None
    if can_roll and (has_choice or not is_rolling):
        seed = rolling_horizon.rolling(run, fewest, budget.share(Share.SEED_PASS)).plan
    if has_choice and not is_rolling:
        seed = rolling_horizon.together(run, fewest, budget.share(Share.SEED_PASS), seed).plan
    if not is_rolling:
        return rolling_horizon.together(run, demand, budget, seed)
    return _no_worse(demand, rolling_horizon.rolling(run, demand, budget), seed)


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
