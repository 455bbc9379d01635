"""What a schedule's status, gap, surplus and conflict come to, in plain words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.measure import surplus_by_product
from hfsdsl.plant.schedule import Conflict, Plan, Schedule, Status, StoppedBy
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis.lateness import late_orders
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.formatting.clock import Clock, day_name
from hfsdsl.reports.formatting.text import number

UNTITLED = "Production plan"
UNNAMED_PLANT = "Plant layout"
ROUND_HEADER = ("Demand of", "Status", "Objective", "Bound", "Gap", "Seconds")

_HEADLINES = {
    Status.OPTIMAL: "Optimal",
    Status.FEASIBLE: "Feasible",
    Status.INFEASIBLE: "Infeasible",
    Status.UNKNOWN: "Unknown",
}
_STOPS = {
    StoppedBy.GAP: "Planning stopped at the gap that was asked for.",
    StoppedBy.TIME_LIMIT: "Planning stopped at the time limit.",
    StoppedBy.INTERRUPT: "Planning was interrupted.",
    StoppedBy.ERROR: "Planning stopped because of an error.",
}


def headline(schedule: Schedule) -> str:
    return _HEADLINES[schedule.status]


def verdict(plant: Plant, schedule: Schedule) -> str:
    """What is proven about the plan, or why there is none."""
    if schedule.status is Status.INFEASIBLE:
        return "It is proven that no plan can keep all the rules."
    if schedule.status is Status.UNKNOWN:
        return "No plan was found, but one may exist."
    if schedule.status is Status.OPTIMAL:
        given = "" if schedule.now is None else " and the work already begun"
        return f"It is proven that no plan is better, given the batching{given}."
    if len(schedule.rounds) > 1:
        return "The days were planned one by one, so only each day has a bound."
    return _distance_from_best(plant, schedule)


def one_line(plant: Plant, schedule: Schedule) -> str:
    """The status, the finish, the gap and how many orders are late."""
    if not schedule.has_plan:
        return f"{headline(schedule)}. {verdict(plant, schedule)}"
    if not schedule.batches:
        return "There is nothing to make."
    finish = Clock(plant.calendar).finish(schedule.batches)
    parts = [f"{headline(schedule)} plan", f"finish {finish}"]
    share = first_gap(schedule.objective, schedule.bound)
    if share and schedule.status is Status.FEASIBLE:
        parts.append(f"gap {share}")
    if late := late_orders(plant, schedule.batches):
        parts.append(f"{counted(len(late), 'order')} late")
    return ", ".join(parts) + "."


def stop_reason(schedule: Schedule) -> str:
    """Empty after a proof, and for a plan from elsewhere, which has no solver."""
    return _STOPS.get(schedule.stopped_by, "") if schedule.solver else ""


def gap(value: Fraction, bound: Fraction | None) -> str:
    """As a share of the value, rounded up so that it stays true. Empty where it has no meaning."""
    if bound is None or (bound < value and bound <= 0):
        return ""
    share = (value - bound) / value if bound < value else 0
    steps = 100 if share < Fraction(1, 100) else 10
    return f"{number(Fraction(ceil(share * 100 * steps), steps))}%"


def levels(values: Sequence[Fraction | float | None]) -> str:
    return " then ".join("none" if value is None else number(value) for value in values)


def first_gap(values: Sequence[Fraction], bounds: Sequence[Fraction | None]) -> str:
    """That of the first level that is still open."""
    gaps = [gap(value, bound) for value, bound in zip(values, bounds, strict=False)]
    return next((text for text in gaps if text != "0%"), "0%" if gaps else "")


def level_names(plant: Plant) -> list[str]:
    names = (" ".join(level.text.split()) for level in plant.objective)
    return [name or f"level {index}" for index, name in enumerate(names, 1)]


def level_results(plant: Plant, schedule: Schedule) -> Iterator[tuple[str, str]]:
    """Each level of the objective as it was written, and its value, bound and gap."""
    for name, value, bound in by_level(plant, schedule):
        parts = [number(value)]
        if bound is not None:
            parts.append(f"bound {number(bound)}")
        if share := gap(value, bound):
            parts.append(f"gap {share}")
        yield name, ", ".join(parts)


def round_rows(schedule: Schedule) -> Iterator[tuple[str, ...]]:
    for run in schedule.rounds:
        yield (
            day_name(run.date) if run.date else "all",
            run.status.value,
            levels(run.objective),
            levels(run.bound),
            first_gap(run.objective, run.bound),
            f"{run.seconds:.1f}",
        )


def surplus_sums(plant: Plant, plan: Plan) -> list[tuple[str, Fraction]]:
    """In kilograms of all that has a mass, and else in each product's own measure."""
    made = {batch.product for batch in plan if batch.amount is not None}
    over, sums = surplus_by_product(plant, plan), defaultdict[str, Fraction](Fraction)
    for product in sorted(made | {name for name in over if over[name]}):
        sums[plant.measures_of(product).own.value] += over.get(product, 0)
    return sorted(sums.items(), key=lambda pair: pair[0] != "kg")


def surplus_words(plant: Plant, plan: Plan) -> str:
    """A sum for each measure, such as `200 kg and 40 L`; empty without any surplus."""
    over = surplus_by_product(plant, plan).items()
    return amounts.totals((amounts.of_product(plant, product), rest) for product, rest in over)


def conflict_heading(conflict: Conflict) -> str:
    if not conflict.statements:
        return "No single limit that could be lifted was found to be the cause."
    if not conflict.is_minimal:
        return (
            "These statements cannot all hold. Time ran out before the list was proven "
            "minimal, so some of them may play no part."
        )
    if len(conflict.statements) == 1:
        return "This statement cannot hold."
    return "These statements cannot all hold, and each is part of the cause."


def by_level(plant: Plant, schedule: Schedule) -> list[tuple[str, Fraction, Fraction | None]]:
    bounds = [*schedule.bound, *[None] * len(schedule.objective)]
    return list(zip(level_names(plant), schedule.objective, bounds, strict=False))


def _distance_from_best(plant: Plant, schedule: Schedule) -> str:
    results = by_level(plant, schedule)
    proven: list[str] = []
    for name, value, bound in results:
        if bound is not None and bound >= value:
            proven.append(name)
            continue
        lead = f"No plan is better in {', then '.join(proven)}. " if proven else ""
        where = f" in {name}" if len(results) > 1 else ""
        if bound is None:
            return f"{lead}It is not known how far this plan is from the best{where}."
        if bound == 0:
            return f"{lead}It is not known how much of the {_subject(name)} can be avoided."
        margin = gap(value, bound) or number(value - bound)
        rivals = "No such plan" if proven else "No plan"
        return f"{lead}{rivals} can be more than {margin} better{where}."
    if proven:
        return "Its objective meets the bound."
    return "It is not known how far this plan is from the best."


def _subject(level: str) -> str:
    return level if level.isalpha() else "objective"
