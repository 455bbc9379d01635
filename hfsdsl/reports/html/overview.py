"""What the page says in words: the figures on top, and what sets the finish."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Schedule, Status
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.analysis.critical_path import Link
from hfsdsl.reports.analysis.facts import made_in_all, makespan
from hfsdsl.reports.analysis.lateness import late_orders
from hfsdsl.reports.formatting.clock import Clock, in_minutes
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import counted, duration, listed, mass, number


@dataclass(frozen=True)
class Figure:
    title: str
    value: str
    remark: str
    tone: str = ""  # good or bad


def figures(plant: Plant, schedule: Schedule) -> Iterator[Figure]:
    plan = schedule.batches
    if plan:
        yield _finish(plant, plan)
    yield _status(plant, schedule)
    if plan:
        yield _lateness(plant, plan)
        if (surplus := wording.surplus(plant, plan)) is not None:
            made = made_in_all(plan)
            share = f"{number(100 * surplus / made, 1)}% of the " if surplus else ""
            yield Figure("Surplus", mass(surplus), f"{share}{mass(made)} made.")


def chain_summary(chain: list[Link]) -> str:
    kinds, units = Counter[str](), Counter[str]()
    for link in chain:
        kinds[link.kind] += link.end - link.start
        units[link.activity.step.unit] += 0 if link.is_wait else link.end - link.start
    nouns = {"work": "work", "setup": "setups", "wait": "waiting"}
    *parts, last = (f"{duration(kinds[k])} of {noun}" for k, noun in nouns.items() if kinds[k])
    text = f"One unbroken chain runs through this plan: {', '.join(parts)}{' and ' * bool(parts)}"
    unit, seconds = units.most_common(1)[0]
    most = f" {unit} has the largest part, {duration(seconds)}." if len(+units) > 1 else ""
    return f"{text}{last}.{most}"


def _finish(plant: Plant, plan: Plan) -> Figure:
    clock, end = Clock(plant.calendar), makespan(plan)
    remark = f"After {duration(end)}"
    if clock.is_dated:
        remark += f" of working time ({in_minutes(end)} min)"
    return Figure("Finish", clock.finish(plan), f"{remark}.")


def _status(plant: Plant, schedule: Schedule) -> Figure:
    value, gap = wording.headline(schedule), wording.first_gap(schedule.objective, schedule.bound)
    if gap and schedule.status is Status.FEASIBLE:
        value += f", gap {gap}"
    remark = f"{wording.verdict(plant, schedule)} {wording.stop_reason(schedule)}".strip()
    tone = "good" if schedule.status is Status.OPTIMAL else "" if schedule.has_plan else "bad"
    return Figure("Status", value, remark, tone)


def _lateness(plant: Plant, plan: Plan) -> Figure:
    if late := late_orders(plant, plan):
        names = Names(plant, plan)
        worst = [f"{names.order(line.order.name)} by {duration(line.seconds)}" for line in late]
        return Figure("Late orders", f"{len(late):,}", f"{listed(worst, 2)}.", "bad")
    if due := sum(bool(line.due) for order in plant.orders for line in order.lines or [order]):
        return Figure("Late orders", "None", f"{counted(due, 'due time')} met.", "good")
    return Figure("Late orders", "None", "No order has a due time.")
