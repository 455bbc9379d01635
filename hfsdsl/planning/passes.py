"""The passes of a run. Each allows more than the one before, and starts from its plan."""

from dataclasses import replace
from math import inf

from hfsdsl.budget import Share
from hfsdsl.planning import days
from hfsdsl.planning.days import Attempt, Demand
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.needs import confirm_counts, needs_of
from hfsdsl.planning.old_plans import old_plans
from hfsdsl.planning.past import Past
from hfsdsl.planning.rounds import Outcome
from hfsdsl.planning.run import Run
from hfsdsl.plant import measure
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Round, Status


def best_attempt(run: Run, plant: Plant, past: Past | None) -> Attempt:
    options, budget = run.options, run.budget
    begun = past.begun if past else ()
    fewest = Demand(plant, needs_of(plant, "fewest", begun), past)
    if options.gap < inf:  # the search for a conflict asks about the same orders many times
        with run.surviving(f"the solver '{run.engine.name}'"):
            confirm_counts(plant, fewest.needs, run.engine, budget.share(Share.MODEL_I))
    demand = replace(fewest, needs=needs_of(plant, options.batching, begun))
    has_choice = demand != fewest
    can_roll = len(demand.rolling()) > 1 and not plant.requirements
    is_rolling = can_roll and options.days == "rolling"
    seed = None
    if can_roll and (has_choice or not is_rolling):
        seed = days.rolling(run, fewest, budget.share(Share.SEED_PASS)).plan
    if has_choice and not is_rolling:
        seed = days.together(run, fewest, budget.share(Share.SEED_PASS), seed).plan
    if not is_rolling:
        return days.together(run, demand, budget, seed)
    return _no_worse(demand, days.rolling(run, demand, budget), seed)


def _no_worse(demand: Demand, attempt: Attempt, seed: Plan | None) -> Attempt:
    """Days that are each planned better can still add up to a worse whole than a known one."""
    whole = demand.problem(demand.blocks, demand.first_state)
    known = [*([] if seed is None else [seed]), *old_plans(whole)]
    if not known:
        return attempt
    incumbent = Incumbent(whole)
    if attempt.plan is not None:
        incumbent.offer(attempt.plan)
    is_beaten = sum(map(incumbent.offer, known))
    best = incumbent.best()
    return _as_rounds(demand, best, attempt) if is_beaten and best is not None else attempt


def _as_rounds(demand: Demand, plan: Plan, attempt: Attempt) -> Attempt:
    """The attempt's effort with another plan's figures. Its bounds were for other states."""
    efforts = {outcome.record.date: outcome for outcome in attempt.outcomes}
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
        outcomes.append(Outcome(own, record, (effort or attempt.outcomes[-1]).stopped_by))
    return Attempt(outcomes)
