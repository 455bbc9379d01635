"""What the page says in words: the figures on top, and the causes of lateness and the finish."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hfsdsl.plant.clock_times import finish_clock
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan, Schedule, Status
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.analysis.critical_path import Link
from hfsdsl.reports.analysis.facts import makespan
from hfsdsl.reports.analysis.lateness import MOST_EXPLAINED, LateOrder, causes, late_orders
from hfsdsl.reports.formatting.amounts import of_product, totals
from hfsdsl.reports.formatting.clock import Clock, days_and_hours
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration, first_few
from hfsdsl.reports.gantt.tracks import Tracks

SPENT = {
    "work": "of work",
    "setup": "of setups",
    "wait": "of waiting",
    "closed": "outside working hours",
}


@dataclass(frozen=True)
class Figure:
    """One headline figure at the top of the page."""

    title: str
    value: str
    remark: str
    tone: str = ""  # good or bad


@dataclass(frozen=True)
class Explanation:
    """Why an order is late: in a sentence, and link by link."""

    late: LateOrder
    causes: str = ""
    links: Sequence[Link] = ()


def figures(plant: Plant, schedule: Schedule) -> Iterator[Figure]:
    plan = schedule.batches
    if plan:
        yield _lateness(plant, plan)
        yield _finish(plant, plan)
    yield _status(plant, schedule)
    if any(batch.amount for batch in plan):
        sold = (b for b in plan if not b.is_scrapped and not plant.is_for_stock(b.order))
        made = totals((of_product(plant, batch.product), batch.amount) for batch in sold)
        remark = f"The plan makes {made} for orders." if made else ""
        yield Figure("Surplus", wording.surplus_words(plant, plan) or "None", remark)


def explanations(source: Tracks) -> Iterator[Explanation]:
    """The latest order first."""
    for late in source.late[:MOST_EXPLAINED]:
        links, why = source.chains.to_end_of(late.batch), causes(source.plant, source.chains, late)
        yield Explanation(late, why, links)
    yield from map(Explanation, source.late[MOST_EXPLAINED:])


def chain_summary(source: Tracks) -> str:
    """What the time up to the finish is spent on; empty for a plan that takes no time."""
    kinds, units = Counter[str](), Counter[str]()
    for link in source.chain:
        kinds[link.kind] += (seconds := source.length(link))
        units[link.activity.step.unit] += 0 if link.is_wait else seconds
    if not kinds.total():
        return ""
    first, last = source.clocks(source.chain[0])[0], source.clocks(source.chain[-1])[1]
    kinds["closed"] = last - first - kinds.total()
    *parts, rest = (f"{duration(kinds[k])} {words}" for k, words in SPENT.items() if kinds[k] > 0)
    text = f"One unbroken chain runs through this plan: {', '.join(parts)}{' and ' * bool(parts)}"
    unit, seconds = units.most_common(1)[0]
    most = f" {unit} has the largest part, {duration(seconds)}." if len(+units) > 1 else ""
    return f"{text}{rest}.{most}"


def _finish(plant: Plant, plan: Plan) -> Figure:
    calendar, working = plant.calendar, makespan(plan)
    clock, whole = Clock(calendar), finish_clock(calendar, plan) - calendar.start_clock(0)
    remark = f"After {days_and_hours(max(whole, 0))}"
    if working < whole:
        remark += f", of which {duration(working)} is working time"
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
        return Figure("Late orders", f"{len(late):,}", f"{first_few(worst, 2)}.", "bad")
    if due := sum(bool(line.due) for order in plant.orders for line in order.lines or [order]):
        return Figure("Late orders", "None", f"{counted(due, 'due time')} met.", "good")
    return Figure("Late orders", "None", "No order has a due time.")
