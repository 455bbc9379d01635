"""What the parts that work on one round share."""

from dataclasses import dataclass, field
from fractions import Fraction

from hfsdsl.algebra.model import Model
from hfsdsl.models.bounds.term_floors import level_floor
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.plans.drafts import completions
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant.expressions import Term
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan


@dataclass
class Subproblem:
    """One round's problem, with its incumbent and the bounds that are known so far."""

    run: Run
    incumbent: Incumbent
    preprocessed: Preprocessed
    floors: dict[Term, Fraction] = field(default_factory=dict)  # the best bound on each term
    size: tuple[int, int] = (0, 0)  # variables and constraints of the largest Model II sent

    @property
    def problem(self) -> Problem:
        return self.incumbent.problem

    @property
    def is_paper(self) -> bool:
        return self.run.options.formulation == "paper"

    def record(self, model: Model) -> None:
        self.size = max(self.size, (len(model.variables), len(model.constraints)), key=sum)

    def raise_floor(self, term: Term, floor: Fraction) -> None:
        self.floors[term] = max(self.floors[term], floor)
        self.add_up_floors()

    def add_up_floors(self) -> None:
        for place, level in enumerate(self.preprocessed.levels):
            if (bound := level_floor(level, self.floors)) is not None:
                self.incumbent.raise_bound(place, bound)

    def offer_draft(self, draft: Plan) -> bool:
        """Whether it led to a better plan."""
        later = not self.preprocessed.earliest_is_best or bool(self.problem.previous)
        plans = completions(self.problem, draft, try_later_starts=later)
        return sum(map(self.incumbent.offer, plans)) > 0
