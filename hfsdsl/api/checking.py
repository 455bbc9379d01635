"""What `check` and an editor can say about a plant's demand, without solving."""

from hfsdsl.planning.infeasibility.prechecks.obstacles import ABSENCES
from hfsdsl.planning.infeasibility.prechecks.orders import sharing_advice, unmakeable
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic


def findings_on_demand(plant: Plant) -> list[Diagnostic]:
    """Errors for orders that can never be made. If there are none, warnings and notes."""
    if errors := unmakeable(plant):
        return errors
    if not (plant.recipes or plant.tools or plant.pins or plant.features & ABSENCES):
        return sharing_advice(plant)
    from hfsdsl.planning.decomposition.lots import problem_of
    from hfsdsl.planning.infeasibility.prechecks.conflicts import evident_conflicts

    return [*evident_conflicts(problem_of(plant)), *sharing_advice(plant)]
