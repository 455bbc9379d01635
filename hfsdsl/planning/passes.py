"""The passes of a run. Each allows more than the one before, and starts from its plan."""

from dataclasses import replace
from math import inf

from hfsdsl.planning import days
from hfsdsl.planning.days import Attempt, Demand
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.needs import confirm_counts, needs_of
from hfsdsl.planning.old_plans import old_plans
from hfsdsl.planning.past import Past
from hfsdsl.planning.run import Run
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan

MODEL_I_SHARE = 0.2
SEED_SHARE = 0.35  # of the time left, for a pass whose plan is only the start of the next


def best_attempt(run: Run, plant: Plant, past: Past | None) -> tuple[Attempt, Plan | None]:
    """The last pass, and the best plan of all, which need not be that pass's own."""
    options, budget = run.options, run.budget
    begun = past.begun if past else ()
    fewest = Demand(plant, needs_of(plant, "fewest", begun), past)
    if options.gap < inf:  # the search for a conflict asks about the same orders many times
        with run.surviving(f"the solver '{run.engine.name}'"):
            confirm_counts(plant, fewest.needs, run.engine, budget.share(MODEL_I_SHARE))
    demand = replace(fewest, needs=needs_of(plant, options.batching, begun))
    has_choice = demand != fewest
    can_roll = len(demand.rolling()) > 1 and not plant.requirements
    is_rolling = can_roll and options.days == "rolling"
    seed = None
    if can_roll and (has_choice or not is_rolling):
        seed = days.rolling(run, fewest, budget.share(SEED_SHARE)).plan
    if has_choice and not is_rolling:
        seed = days.together(run, fewest, budget.share(SEED_SHARE), seed).plan
    if not is_rolling:
        attempt = days.together(run, demand, budget, seed)
        return attempt, attempt.plan
    attempt = days.rolling(run, demand, budget)
    whole = demand.problem(demand.blocks, demand.first_state)
    return attempt, _best_of(whole, attempt.plan, seed)


def _best_of(whole: Problem, *plans: Plan | None) -> Plan | None:
    """Days that are each planned better can still add up to a worse whole."""
    incumbent = Incumbent(whole)
    for plan in (*plans, *old_plans(whole)):
        if plan is not None:
            incumbent.offer(plan)
    return plans[0] if incumbent.best() is None else incumbent.best()
