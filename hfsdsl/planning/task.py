"""What the parts that work on one round share."""

from dataclasses import dataclass, field
from fractions import Fraction

from hfsdsl.algebra.model import Model
from hfsdsl.models.outline import Outline
from hfsdsl.planning.drafts import completions
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.run import Run
from hfsdsl.plant.expressions import Term
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan


@dataclass
class Task:
    run: Run
    incumbent: Incumbent
    outline: Outline
    floors: dict[Term, Fraction] = field(default_factory=dict)  # the best bound on each term
    size: tuple[int, int] = (0, 0)  # variables and constraints of the largest Model II sent

    @property
    def problem(self) -> Problem:
        return self.incumbent.problem

    def record(self, model: Model) -> None:
        self.size = max(self.size, (len(model.variables), len(model.constraints)), key=sum)

    def offer_draft(self, draft: Plan) -> bool:
        """Whether it led to a better plan."""
        later = not self.outline.earliest_is_best or bool(self.problem.previous)
        plans = completions(self.problem, draft, try_later_starts=later)
        return sum(map(self.incumbent.offer, plans)) > 0
