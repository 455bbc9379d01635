"""The exact models of a plant, for another solver to read."""

from dataclasses import replace
from math import inf

from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Model
from hfsdsl.budget import Budget
from hfsdsl.models.compact.formulation import Formulated, Scope, can_express
from hfsdsl.models.lot_sizing import lot_sizing_model
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import refuse_unplannable
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.portfolio.formulations import formulate
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.search.construction import first_plan

MOST_MEETINGS = 250_000  # about a million rows


def exact_model(plant: Plant, number: int, options: Options) -> Model:
    """Model I or II in rows, over all demand blocks together."""
    refuse_unplannable(plant, options)
    if number == 1:
        return lower(lot_sizing_model(problem_of(plant)).model)
    if not can_express(plant):
        raise PlantError([Diagnostic("limit", "Model II cannot express all rules of this plant")])
    preprocessed = Preprocessed(problem_of(plant, options.batching))
    if preprocessed.meetings > MOST_MEETINGS:
        message = (
            f"Model II would have to keep {preprocessed.meetings:,} pairs of batches apart; "
            f"the limit for an export is {MOST_MEETINGS:,}"
        )
        raise PlantError([Diagnostic("limit", message, hint="export fewer orders at a time")])
    # A known plan cuts off no optimum, and gives a horizon that keeps the big Ms small.
    known, budget = Incumbent(preprocessed.problem), Budget(inf)
    if plan := first_plan(preprocessed.problem, seed=0, deadline=budget.deadline, stop=budget.stop):
        known.offer(plan)
    scope = Scope(ceilings={0: known.score[0]} if known.score else {}, floors=preprocessed.floors)
    model = lower(_with_offset(formulate(preprocessed, options, scope, known.best(), budget)))
    if len(plant.objective) > 1:
        model.remarks.append("The objective is the plant's first level only.")
    return model


def _with_offset(formulated: Formulated) -> Model:
    goal = formulated.goal
    scale = common_step([goal.scale, goal.offset])
    objective = int(goal.scale / scale) * goal.steps + Linear(constant=int(goal.offset / scale))
    return replace(formulated.model, objective=objective, objective_scale=scale)
