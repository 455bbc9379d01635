"""Names the order lines, places them in working time, and joins them on request."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from hfsdsl.language.diagnostics.findings import Findings
from hfsdsl.language.expressions.moments import Timeline, at
from hfsdsl.language.quantities import Measured, unit_shown
from hfsdsl.language.semantics.demand.order_line import OrderLine
from hfsdsl.language.semantics.materials.measures import Measuring
from hfsdsl.plant.ir import Limit, Order


def placed(
    lines: Sequence[OrderLine], timeline: Timeline, measuring: Measuring, findings: Findings
) -> list[Order]:
    named = zip(lines, _names(lines, findings), strict=True)
    orders = [findings.attempt(_order, line, name, timeline, measuring) for line, name in named]
    for line in lines:
        _warn_of_early_from(line, timeline, findings)
    return [order for order in orders if order]


def _warn_of_early_from(line: OrderLine, timeline: Timeline, findings: Findings) -> None:
    if line.day is None or "since" not in line.moments or timeline.calendar.origin is None:
        return
    when, clause = line.moments["since"]
    if when.working is None:
        is_early = at(when.day or line.day, when.clock or 0) < at(line.day)
    else:
        is_early = when.working < timeline.calendar.working_at(at(line.day))
    if is_early:
        message = f"this `from` has no effect: an order of {line.day} never begins before that day"
        hint = "to let it begin sooner, give the order an earlier date"
        findings.warn("never-applies", message, clause, hint)


def _names(lines: Sequence[OrderLine], findings: Findings) -> Iterator[str]:
    labelled: dict[str, OrderLine] = {}
    for line in lines:
        if line.label and (first := labelled.setdefault(line.label, line)) is not line:
            message = f"two orders are called '{line.label}'"
            related = ((first.span, "the first is here"),)
            findings.error("duplicate-name", message, line.span, "rename one", related)
    taken = set(labelled)
    seen = Counter[str]()
    for line in lines:
        name = line.label
        stem = f"{line.product}@{line.day}" if line.day else line.product
        while name is None or (name in taken and not line.label):
            seen[stem] += 1
            name = stem if seen[stem] == 1 else f"{stem}#{seen[stem]}"
        taken.add(name)
        yield name


def _order(line: OrderLine, name: str, timeline: Timeline, measuring: Measuring) -> Order:
    origin = timeline.calendar.origin
    block = line.day or (origin.date() if origin else None)
    found = {
        kind: timeline.closing(when, clause, ends=True, block=block)
        if kind == "deadline"
        else Limit(timeline.seconds(when, ends=kind != "since", block=block), clause)
        for kind, (when, clause) in line.moments.items()
    }
    due, _ = line.moments.get("due", (None, None))
    is_on_clock = due is not None and due.working is None and origin is not None
    return Order(
        name,
        line.product,
        line.span,
        _amount(line, measuring),
        line.batches,
        block,
        max(timeline.calendar.working_at(at(line.day)), 0) if line.day and origin else 0,
        found.get("since"),
        found.get("due"),
        found.get("deadline"),
        line.weight,
        is_named=line.label is not None,
        written_in=line.measure,
        written_unit=unit_shown(line.measure, line.unit),
        after=line.after,
        due_clock=timeline.clock(due, ends=True, block=block) if due and is_on_clock else None,
    )


def _amount(line: OrderLine, measuring: Measuring) -> Fraction | None:
    if not line.amount:
        return line.amount
    return measuring.amount(line.product, Measured(line.amount, line.measure), line)


def merged(orders: Sequence[Order], pinned: Collection[str] = ()) -> list[Order]:
    """Orders in amounts and orders in batches have no common measure, and stay apart.

    So do an order that a pin names, and both ends of an `after`.
    """
    apart = {*pinned, *(earlier.order for order in orders for earlier in order.after)}
    apart.update(order.name for order in orders if order.after)
    alike: dict[object, list[Order]] = {}
    for order in orders:
        since = order.available_from and order.available_from.seconds
        key = (order.block, order.product, since, order.amount is None)
        alike.setdefault(order.name if order.name in apart else key, []).append(order)
    return [_joined(lines) if len(lines) > 1 else lines[0] for lines in alike.values()]


def _joined(lines: list[Order]) -> Order:
    first, due = lines[0], _earliest(line.due for line in lines)
    return replace(
        first,
        amount=None if first.amount is None else Fraction(sum(line.amount or 0 for line in lines)),
        batches=None if first.batches is None else sum(line.batches or 0 for line in lines),
        due=due,
        due_clock=next(line.due_clock for line in lines if line.due is due),
        deadline=_earliest(line.deadline for line in lines),
        weight=max(line.weight for line in lines),
        lines=tuple(lines),
    )


def _earliest(moments: Iterable[Limit | None]) -> Limit | None:
    return min(filter(None, moments), key=lambda at: (at.seconds, at.latest_start), default=None)
