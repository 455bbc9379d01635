"""The statements that can be part of a conflict, and what it means to lift each kind of them."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from hfsdsl.planning.infeasibility import margins, staffing
from hfsdsl.planning.infeasibility.clauses import (
    Clause,
    clauses,
    only_at,
    place,
    quoted,
    rewritten,
    span_of,
)
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import listed


class StatementKind:
    """A kind of statement, by the paths to its clauses in a plant. Lifting one deletes them.

    `may_bind` marks those whose lifting can also rule plans out: a step without its `pause` ends
    earlier, and so may wait too long.
    """

    def __init__(
        self, *paths: str, by: Collection[type[margins.Scale]] = (), may_bind: bool = False
    ) -> None:
        self.paths, self.may_bind = paths, may_bind
        self.scales = tuple(scale(paths) for scale in by)

    def spans(self, plant: Plant) -> Iterator[Span]:
        """Those that limit anything."""
        return map(span_of, clauses(plant, self.paths))

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        return rewritten(plant, self.paths, only_at(spans, lambda _: None))

    def remedy(self, plant: Plant, span: Span) -> str | None:
        """How to lift it in the file."""
        return f"Drop {quoted(span)}."


class _Arrival(StatementKind):
    """Someone's `from`, which also decides for which days they count in a balance."""

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        def undated(person: Clause) -> Clause:
            is_lifted = person.from_date and not person.available_from
            return replace(person, from_date=None) if is_lifted else person

        return rewritten(super().lifted(plant, spans), ["operators"], undated)


class _PoolSize(StatementKind):
    """The pool gets all the people that it could keep busy."""

    def spans(self, plant: Plant) -> Iterator[Span]:
        return (pool.span for pool in plant.pools.values() if staffing.shortage(plant, pool))

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        for pool in [pool for pool in plant.pools.values() if pool.span in spans]:
            plant = staffing.enlarged(plant, pool, staffing.shortage(plant, pool))
        return plant

    def remedy(self, plant: Plant, span: Span) -> None:
        return None


class _Roster(StatementKind):
    """Whole pools work in the shift."""

    def spans(self, plant: Plant) -> Iterator[Span]:
        return (shift.span for shift in clauses(plant, self.paths) if shift.staffed)

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        return rewritten(plant, self.paths, only_at(spans, lambda s: replace(s, staffed={})))

    def remedy(self, plant: Plant, span: Span) -> str:
        return f"Staff {quoted(span)} in full."


class _Works(StatementKind):
    """The unit or the person works whenever any unit does, which leaves working time as it is."""

    def spans(self, plant: Plant) -> Iterator[Span]:
        hours, worked = plant.calendar.clock_set, plant.calendar.worked
        stated = (each for each in clauses(plant, self.paths) if each.works_span)
        return (each.works_span for each in stated if hours(worked) - hours(each.works))

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        def widened(each: Clause) -> Clause:
            works = each.works | plant.calendar.worked
            return replace(each, works=works) if each.works_span in spans else each

        return rewritten(plant, self.paths, widened)

    def remedy(self, plant: Plant, span: Span) -> str:
        works = next(each.works for each in clauses(plant, self.paths) if each.works_span == span)
        has = staffing.hour_names(plant, works)
        more = (n for n in staffing.hour_names(plant, plant.calendar.worked) if n not in has)
        return f"Add {listed(more)} to {quoted(span)}."


class _Minimum(StatementKind):
    """Its amounts and its spans are kept apart."""

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        def unbounded(unit: Clause) -> Clause:
            kept = {p: a for p, a in unit.minimum.items() if unit.minimum_spans.get(p) not in spans}
            return unit if len(kept) == len(unit.minimum) else replace(unit, minimum=kept)

        return super().lifted(rewritten(plant, ["units"], unbounded), spans)


class _Loads(StatementKind):
    """Each batch goes through in one load."""

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        def at_once(unit: Clause) -> Clause:
            lifted = (product for product, span in unit.load_spans.items() if span in spans)
            times = {product: replace(unit.time[product], load=None) for product in lifted}
            return replace(unit, time={**unit.time, **times}) if times else unit

        return super().lifted(rewritten(plant, ["units"], at_once), spans)


class _Overlap(StatementKind):
    """The next step may start almost at once. Without the rule, it would start later."""

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        return self.scales[0].loosened(plant, spans, 100)

    def remedy(self, plant: Plant, span: Span) -> None:
        return None


class _Transfer(StatementKind):
    """All `transfer` rules of a stage are one statement."""

    def remedy(self, plant: Plant, span: Span) -> str:
        stage = next(s for s in plant.stages if s.transfer and s.transfer.span == span)
        return f"Drop `transfer` from {stage.name} ({place(span)})."


class _ToolCount(StatementKind):
    """There are always enough."""

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        def unless_plenty(need: Clause) -> Clause | None:
            return None if plant.tools[need.tools].span in spans else need

        return rewritten(plant, ["stages.needs"], unless_plenty)

    def remedy(self, plant: Plant, span: Span) -> None:
        return None


class _MaterialStock(StatementKind):
    """Without a limit on any one of its lines, a material never runs short."""

    def spans(self, plant: Plant) -> Iterator[Span]:
        stocks = (stock for item, stock in plant.stock.items() if item in plant.materials)
        return (receipt.span for stock in stocks for receipt in stock.receipts)

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        lifted = {span for span in self.spans(plant) if span in spans}

        def unless_plenty(stock: Clause) -> Clause | None:
            return stock if lifted.isdisjoint(line.span for line in stock.receipts) else None

        return rewritten(plant, ["stock"], unless_plenty)

    def remedy(self, plant: Plant, span: Span) -> None:
        return None


class _IntermediateStock(StatementKind):
    """The amount is in the store from the start. More of it can be made, so that is no limit."""

    def spans(self, plant: Plant) -> Iterator[Span]:
        stocks = (stock for item, stock in plant.stock.items() if item in plant.stock_orders)
        return (r.span for stock in stocks for r in stock.receipts if r.clock or r.unit)

    def lifted(self, plant: Plant, spans: Collection[Span]) -> Plant:
        edit = only_at(spans, lambda receipt: replace(receipt, clock=0, unit=None))
        return rewritten(plant, self.paths, edit)

    def remedy(self, plant: Plant, span: Span) -> str:
        return f"Have {quoted(span)} in the store from the start."


CLOSING = StatementKind(
    "orders.deadline",
    "orders.lines.deadline",
    "units.available_until",
    "operators.available_until",
    by=[margins.Later],
)

# In the order in which remedies are offered.
KINDS = (
    CLOSING,
    StatementKind("stages.wait_at_most", by=[margins.Longer]),
    _PoolSize("pools", by=[margins.MorePeople]),
    _ToolCount("tools", by=[margins.MoreTools]),
    _MaterialStock("stock.receipts", by=[margins.MoreOnHand, margins.MoreStock, margins.Earlier]),
    _IntermediateStock("stock.receipts", by=[margins.Earlier], may_bind=True),
    StatementKind("stock.room", by=[margins.MoreRoom]),
    StatementKind("stock.keeps", by=[margins.Longer], may_bind=True),
    StatementKind("units.cleaning", by=[margins.MoreUse]),
    _Roster("calendar.shifts", "calendar.other_shifts"),
    _Works("units", "operators", may_bind=True),
    StatementKind("pins", "requirements", "pools.balanced", "operators.off"),
    StatementKind("orders.available_from", "orders.lines.available_from", "orders.after"),
    _Arrival("operators.available_from"),
    StatementKind("units.available_from", "units.down", "units.weekly_down", "units.takes"),
    StatementKind("units.setups.forbidden_cells", "units.setups.forbidden_repeats"),
    StatementKind("stages.wait_at_least", "stages.within_shift"),
    StatementKind("units.pauses", "units.weekly_pauses", "stages.hold_until_drawn", may_bind=True),
    _Transfer("stages.transfer", may_bind=True),
    _Overlap("stages.overlap", by=[margins.SmallerShare]),
    _Minimum("units.minimum_spans", may_bind=True),
    _Loads("units.load_spans", may_bind=True),
    StatementKind("shared", may_bind=True),
)


def candidates(plant: Plant) -> dict[Span, StatementKind]:
    """The statements that could be part of a conflict, in file order.

    One that covers several units or people is one candidate.
    """
    found = {span: kind for kind in KINDS for span in kind.spans(plant)}
    return {span: found[span] for span in sorted(found)}


def relaxed(plant: Plant, spans: Collection[Span]) -> Plant:
    """With these statements lifted."""
    for kind in reversed(KINDS):  # a pool's hours are widened before people join it
        plant = kind.lifted(plant, spans)
    return plant
