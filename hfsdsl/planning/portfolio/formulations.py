"""Model II, in the formulation that the user chose."""

from dataclasses import replace

from hfsdsl.budget import Budget
from hfsdsl.models.compact.formulation import Formulated, Scope, compact_model
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.quantity import Quantity
from hfsdsl.planning.options import Options
from hfsdsl.plant.schedule import Plan


def formulate(
    preprocessed: Preprocessed, options: Options, scope: Scope, start: Plan | None, budget: Budget
) -> Formulated:
    """Builds Model II for one question about a round, with a plan to start from if there is one."""
    if options.formulation == "compact":
        return compact_model(preprocessed, scope, start, budget.pulse)
    from hfsdsl.models.paper import paper_model

    paper = paper_model(
        preprocessed.problem, start, preprocessed.horizon(scope.ceilings), budget.pulse
    )
    goal = Quantity.single(paper.model.objective_scale, paper.model.objective)
    model = replace(paper.model, objective=goal.steps, objective_scale=goal.scale)
    return Formulated(model, goal, paper.decode)
