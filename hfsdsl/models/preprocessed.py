"""What is known of a problem before any model is built."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor

from hfsdsl.models.bounds import term_floors
from hfsdsl.models.preprocessing import grid, heads_and_tails, horizon
from hfsdsl.plant.expressions import MAKESPAN, SETUPS, Expression, Kind, Term
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Problem


@dataclass(frozen=True)
class Preprocessed:
    """A problem's groups of batches, grid and simple bounds, each worked out on first use."""

    problem: Problem

    @cached_property
    def groups(self) -> list[heads_and_tails.BatchGroup]:
        return heads_and_tails.groups(self.problem)

    @cached_property
    def grid(self) -> grid.Grid:
        return grid.grid_of(self.problem, self.groups)

    @cached_property
    def earliest_is_best(self) -> bool:
        return grid.earliest_is_best(self.problem.plant)

    @cached_property
    def levels(self) -> tuple[Expression, ...]:
        """The objective's levels, then the surplus that breaks their ties."""
        return (*self.problem.plant.objective, Expression.of(Term(Kind.SURPLUS)))

    @property
    def setups_place(self) -> int:
        """In `Problem.score`, the last tie-break; the distance from an older plan comes before."""
        return len(self.levels) + 1

    @cached_property
    def floors(self) -> Mapping[Term, Fraction]:
        terms = {SETUPS, *(term for level in self.levels for _, term in level.terms)}
        return {t: term_floors.term_floor(t, self.problem, self.groups, self.grid) for t in terms}

    @cached_property
    def meetings(self) -> int:
        """The pairs of batches that may meet on a unit, in a pool or in stock: Model II's size."""
        visitors: dict[str, int] = {}
        for group in self.groups:
            for choices in group.stages.values():
                units = {node.unit.name: node.unit for _, node in choices}
                crews = (crew for u in units.values() for crew in (*u.crews, u.setup_crew) if crew)
                for place in (*units, *{crew.pool for crew in crews}):
                    visitors[place] = visitors.get(place, 0) + group.most
        return sum(count * (count - 1) // 2 for count in visitors.values()) + self._stock_meetings

    @property
    def _stock_meetings(self) -> int:
        plant, draws = self.problem.plant, Counter[str]()
        for group in self.groups:
            draws.update({line.item: group.most for line in plant.recipes.get(group.product, ())})
        supplies = Counter({item: len(stock.receipts) for item, stock in plant.stock.items()})
        for group in (group for group in self.groups if group.is_for_stock):
            supplies[group.product] += group.most
        return sum(supplies[item] * (supplies[item] + count) for item, count in draws.items())

    def horizon(
        self,
        ceilings: Mapping[int, Fraction],
        calendar_until: int | None = None,
        floors: Mapping[Term, Fraction] | None = None,
    ) -> int:
        """The last second that matters, among plans whose levels are within these ceilings."""
        floors = floors or self.floors
        # Floors know the whole calendar, and may lie past the horizon of a short one.
        latest = (ceil(value * MINUTE) for term, value in floors.items() if term.kind is Kind.MAX)
        limits = [max([horizon.horizon(self.problem, self.groups, calendar_until), *latest])]
        for place, ceiling in ceilings.items():
            level = self.levels[min(place, len(self.levels) - 1)]
            least = term_floors.level_floor(level, floors)
            weight = next((weight for weight, term in level.terms if term == MAKESPAN), None)
            if weight and least is not None:
                limits.append(floor((floors[MAKESPAN] + (ceiling - least) / weight) * MINUTE))
        return max(min(limits), 0)
