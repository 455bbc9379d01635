"""Rules on cleaning, on forbidden changeovers, and on tools."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from hfsdsl.plant.ir import Unit
from hfsdsl.plant.unit_sequence import unit_sequence
from hfsdsl.plant.wording import counted, duration
from hfsdsl.verify.hours import total
from hfsdsl.verify.review import Review, Stay, Violation


def forbidden_setups(review: Review) -> Iterator[Violation]:
    for unit, stays in review.units_in_use():
        has_rules, held = unit.setups.forbidden_cells or unit.setups.forbidden_repeats, unit.last
        for stay in unit_sequence(unit.setups, held, stays) if has_rules else ():
            if not stay.is_given and (rule := unit.setups.forbids(held, stay.product)):
                message = f"{stay} is {stay.product}, which {unit.name} never runs after {held}"
                yield Violation("setup-never", message, rule)
            held = stay.product


def cleaning(review: Review) -> Iterator[Violation]:
    for unit, stays in review.units_in_use():
        for rule in unit.cleaning:
            used = 0
            for stay in unit_sequence(unit.setups, unit.last, stays):
                if stay.setup and total(review.setup_work(stay).advancing) >= rule.seconds:
                    used = 0
                used += 1 if rule.counts_steps else _time(review, unit, stay)
                if used > rule.most_use and not stay.is_given:
                    has, most = (
                        counted(use, "batch") if rule.counts_steps else duration(use)
                        for use in (used, rule.most_use)
                    )
                    message = f"{stay} makes {has} since the last clean, but the most is {most}"
                    yield Violation("clean", message, rule.span)
                    break


def tools(review: Review) -> Iterator[Violation]:
    loans: dict[str, list[tuple[int, int, int, Stay]]] = defaultdict(list)
    index = review.plant.stage_index
    for route in review.routes if review.plant.tools else ():
        for stay, need in ((s, need) for s in route if s.stage for need in s.stage.needs):
            stays = [s for s in route if s.stage and index[s.stage.name] <= index[need.until]]
            if stay.product in need.products and stay.step.start < stays[-1].release:
                loans[need.tools].append((stay.step.start, stays[-1].release, need.count, stay))
    for name, own in loans.items():
        stock, out = review.plant.tools[name], 0
        returns: list[tuple[int, int]] = []
        for start, end, count, stay in sorted(own, key=lambda loan: loan[:2]):
            while returns and returns[0][0] <= start:
                out -= heappop(returns)[1]
            out += count
            heappush(returns, (end, count))
            if out > stock.count and not stay.is_given:
                message = f"{stay} brings the {name} in use to {out} at {review.start(start)}"
                yield Violation("tools", f"{message}, but there are {stock.count}", stock.span)


def _time(review: Review, unit: Unit, stay: Stay) -> int:
    formula, work = unit.time.get(stay.product), review.work(stay)
    return formula.seconds(stay.batch.amount, work.size) if formula else total(work.advancing)


RULES = (forbidden_setups, cleaning, tools)
