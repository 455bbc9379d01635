"""Weeks on the cosmetics line whose due dates can all be met, since they are a good plan's ends."""

from functools import partial
from math import ceil
from random import Random

import hfsdsl
from benchmarks import cosmetics
from benchmarks.bench import SEEDS, Bench, Failure, apart
from benchmarks.section import Case, Row, Section, figure
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from hfsdsl.plant.measure import deliveries

SECONDS, PLAN_SECONDS = 20, 5
DRAWS = (1, 2)
SLACKS = (0, 3)  # in percent of each order's end


def dated_week(draw: int, slack: int, seconds: float) -> str:
    """A week's worth of the month's orders."""
    orders = Random(draw).sample(cosmetics.orders("month"), len(cosmetics.orders("week")))
    return dated_orders(orders, slack, seconds)


def dated_orders(orders: list[str], slack: int, seconds: float) -> str:
    """The plant in which each order is due at its end in a plan for the makespan."""
    plant = hfsdsl.loads(f"{cosmetics.with_demand(orders)}minimize makespan\n")
    batches = plan(plant, Options(time_limit=seconds)).batches
    ends = [delivery.end for delivery in deliveries(plant, batches) if delivery.end]
    if not ends:
        raise Failure("there is no plan to take the due dates from")
    dues = (ceil(end * (100 + slack) / 100 / 60) for end in ends)
    dated = [f"{order} due {due} min" for order, due in zip(orders, dues, strict=True)]
    return f"{cosmetics.with_demand(dated)}minimize tardiness\n"


def _measure(draw: int, slack: int, bench: Bench) -> Row:
    text = apart(dated_week, draw, slack, PLAN_SECONDS * bench.time_scale)
    runs = bench.seeded(bench.plant("dated", text), SECONDS, reached=0)
    return {
        "Batches": runs[0].batches,
        "Tardiness": figure((run.objective for run in runs), digits=1),
        "Runs with none late": f"{sum(run.objective == 0 for run in runs)} of {len(runs)}",
    }


DUE_DATES = Section(
    "due-dates",
    "Demand",
    lambda _: [
        Case(
            f"week {draw}, {slack}% to spare",
            PLAN_SECONDS + len(SEEDS) * SECONDS,
            partial(_measure, draw, slack),
        )
        for slack in SLACKS
        for draw in DRAWS
    ],
)
