"""Model II, in the formulation that the user chose."""

from dataclasses import replace

from hfsdsl.budget import Budget
from hfsdsl.models.compact import Formulated, Scope, compact_model
from hfsdsl.models.outline import Outline
from hfsdsl.models.quantity import Quantity
from hfsdsl.planning.options import Options
from hfsdsl.plant.schedule import Plan


def formulate(
    outline: Outline, options: Options, scope: Scope, start: Plan | None, budget: Budget
) -> Formulated:
    if options.formulation == "compact":
        return compact_model(outline, scope, start, budget.pulse)
    from hfsdsl.models.paper import paper_model

    paper = paper_model(outline.problem, start, outline.horizon(scope.ceilings), budget.pulse)
    goal = Quantity.single(paper.model.objective_scale, paper.model.objective)
    model = replace(paper.model, objective=goal.steps, objective_scale=goal.scale)
    return Formulated(model, goal, paper.decode)
