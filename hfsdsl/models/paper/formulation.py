"""Puts the paper's equations together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from hfsdsl.algebra.model import Model
from hfsdsl.models.paper import decisions, equipment, operators
from hfsdsl.models.paper.objective import objective
from hfsdsl.models.paper.refusals import paper_refusals, run_refusals
from hfsdsl.models.paper.variables import PaperContext, paper_context
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.plant.source import PlantError

RULES: Sequence[Callable[[PaperContext], None]] = (
    equipment.assignment,
    equipment.reactor_release,
    equipment.compatibility,
    equipment.demand,
    equipment.processing_times,
    equipment.opening_times,
    equipment.closing_times,
    equipment.precedence,
    equipment.setups,
    equipment.stage_order,
    operators.one_batch_at_a_time,
    operators.crew_sizes,
    operators.balance,
    operators.working_hours,
)


@dataclass(frozen=True)
class PaperModel:
    """The paper's model for a problem, and the function that turns its solution into a plan."""

    model: Model  # all rows; its objective times its scale is the plant's objective
    decode: Callable[[Sequence[float]], Plan]


def paper_model(
    problem: Problem, start: Plan | None, horizon: int, pulse: Callable[[], None] = lambda: None
) -> PaperModel:
    """Builds Model II as it was published.

    All work ends by `horizon`, in seconds. Raises PlantError for what the paper cannot express.

    `pulse` is called often, so that the caller can give up by raising an exception.
    """
    if refusals := paper_refusals(problem.plant) + run_refusals(problem):
        raise PlantError(refusals)
    context = paper_context(problem, horizon, pulse)
    for rule in RULES:
        rule(context)
    if start is not None:
        decisions.suggest(context, start)
    objective(context)
    return PaperModel(context.model, partial(decisions.decode, context))
