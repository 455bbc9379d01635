"""Rules on recipes and stock. The store is played through on the clock, moment by moment."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.ir import Stock
from hfsdsl.plant.source import Span
from hfsdsl.verify.review import Review, Stay, Violation


@dataclass(eq=False)
class _Parcel:
    """A receipt, or what one batch put into the store."""

    left: Fraction
    entered: int
    unit: str | None = None  # that it keeps, until the working time `given_up`
    given_up: int = NEVER
    maker: Stay | None = None
    span: Span | None = None
    drawers: list[Stay] = field(default_factory=list)


def stock(review: Review) -> Iterator[Violation]:
    plant = review.plant
    draws: dict[str, dict[int, list[tuple[Stay, Fraction, Span]]]] = defaultdict(dict)
    for route in review.routes if plant.recipes else ():
        for line in plant.recipes.get(route[0].product, ()) if route else ():
            if stay := next((s for s in route if line.stage in (None, s.step.stage)), None):
                draw = stay, line.fixed + line.per_amount * (stay.batch.amount or 0), line.span
                draws[line.item].setdefault(stay.step.start_clock(plant.calendar), []).append(draw)
    drawn = (line.item for recipe in plant.recipes.values() for line in recipe)
    for item in filter(plant.is_limited, dict.fromkeys(drawn)):
        parcels = list(_parcels(review, item))
        yield from _played_through(review, item, parcels, draws[item])
        yield from _releases(review, item, parcels)


def _parcels(review: Review, item: str) -> Iterator[_Parcel]:
    """Of those that enter together, receipts count as older, and then batches by their unit."""
    plant = review.plant
    for receipt in plant.stock.get(item, Stock()).receipts:
        uses = ((s.setup or s.step).start for s in review.by_unit.get(receipt.unit or "", ()))
        needed = min(uses, default=NEVER)
        yield _Parcel(receipt.amount, receipt.clock, receipt.unit, needed, span=receipt.span)
    places = {name: place for place, name in enumerate(plant.units)}
    lasts = (route[-1] for route in review.routes if route and route[-1].product == item)
    for stay in sorted(lasts, key=lambda stay: places.get(stay.step.unit, 0)):
        if plant.is_for_stock(stay.batch.order) and not stay.batch.is_scrapped:
            parcel = _Parcel(
                stay.batch.good(plant) or Fraction(0), stay.step.end_clock(plant.calendar)
            )
            if review.is_held_until_drawn(stay):
                parcel.unit, parcel.given_up, parcel.maker = stay.step.unit, stay.release, stay
            yield parcel


def _played_through(
    review: Review,
    item: str,
    parcels: list[_Parcel],
    draws: dict[int, list[tuple[Stay, Fraction, Span]]],
) -> Iterator[Violation]:
    calendar, rules = review.plant.calendar, review.plant.stock.get(item, Stock())
    keeps = rules.keeps.seconds if rules.keeps else NEVER
    entries = defaultdict(list)
    for parcel in parcels:
        entries[parcel.entered].append(parcel)
    store: list[_Parcel] = []
    spoiled = Fraction(0)
    owed: list[tuple[Stay, Fraction]] = []  # by steps that began before their supply was in
    for moment in sorted({*entries, *draws}):
        store += entries[moment]
        if calendar.working(moment) < review.now:
            owed = [(stay, _draw(entries[moment], stay, amount)) for stay, amount in owed if amount]
        spoiled += sum(parcel.left for parcel in store if parcel.entered + keeps < moment)
        store = [parcel for parcel in store if parcel.left and moment <= parcel.entered + keeps]
        for stay, amount, span in sorted(draws.get(moment, ()), key=lambda draw: draw[0].step.end):
            missing = _draw(store, stay, amount)
            if missing and stay.is_given:
                owed.append((stay, missing))
            elif missing:
                needs, lacks = (review.amount(item, each) for each in (amount, missing))
                message = (
                    f"{stay} draws {needs} of {item} at {review.at(moment)}, but {lacks} is missing"
                )
                if spoiled and rules.keeps:
                    message += f"; {review.amount(item, spoiled)} has grown too old by then"
                yield Violation("stock", message, span)
        if rules.room and entries[moment] and calendar.working(moment) >= review.now:
            fresh = (parcel for parcel in store if moment < parcel.entered + keeps)
            level = sum(
                parcel.left for parcel in fresh if not _is_thrown_away(review, parcel, moment)
            )
            if level > rules.room.amount:
                has, room = (review.amount(item, Fraction(a)) for a in (level, rules.room.amount))
                message = f"there is {has} of {item} at {review.at(moment)}, but room for {room}"
                yield Violation("stock-room", message, rules.room.span)


def _draw(store: list[_Parcel], stay: Stay, amount: Fraction) -> Fraction:
    """Takes the oldest first, and returns what is missing."""
    for parcel in store:
        is_there = stay.step.start < parcel.given_up or stay.step.end <= parcel.given_up
        if is_there and (taken := min(parcel.left, amount)):
            parcel.left, amount = parcel.left - taken, amount - taken
            parcel.drawers.append(stay)
        if not amount:
            break
    return amount


def _is_thrown_away(review: Review, parcel: _Parcel, moment: int) -> bool:
    return parcel.given_up < NEVER and review.plant.calendar.end_clock(parcel.given_up) <= moment


def _releases(review: Review, item: str, parcels: list[_Parcel]) -> Iterator[Violation]:
    for parcel in (parcel for parcel in parcels if parcel.unit):
        maker, last = parcel.maker, max(parcel.drawers, key=lambda s: s.step.end, default=None)
        ends = max((stay.step.end for stay in (maker, last) if stay), default=0)
        if max(ends, parcel.given_up) <= review.now:
            continue
        if maker and maker.stage and parcel.given_up != ends:
            why = f"{last} draws from it last" if last else "nothing draws from it"
            message = (
                f"{maker.batch.name} releases {parcel.unit} at {review.end(parcel.given_up)}, "
                f"but must do so at {review.end(ends)}: {why}"
            )
            yield Violation("hold", message, maker.stage.hold_until_drawn)
        elif ends > parcel.given_up:
            message = (
                f"{parcel.unit} is used from {review.start(parcel.given_up)}, but {last} draws "
                f"on the {item} in it until {review.end(ends)}"
            )
            yield Violation("hold", message, parcel.span)


RULES = (stock,)
