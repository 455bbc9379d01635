"""Rules on what the planner has pinned. Work that has begun is as it is."""

from collections.abc import Iterator

from hfsdsl.plant.ir import Pin
from hfsdsl.plant.wording import listed
from hfsdsl.verify.review import Review, Stay, Violation


def pins(review: Review) -> Iterator[Violation]:
    serving: dict[str, list[list[Stay]]] = {pin.order: [] for pin in review.plant.pins}
    named = {}
    for route in filter(None, review.routes if serving else ()):
        named[route[0].batch.name] = route
        for order in serving.keys() & route[0].batch.orders:
            serving[order].append(route)
    for pin in review.plant.pins:
        routes = serving[pin.order]
        lacks_first = pin.at is not None and not routes and review.plant.is_for_stock(pin.order)
        if pin.batch not in named if pin.batch else lacks_first:
            message = f"{pin.batch or pin.order} is pinned, but the plan has no such batch"
            yield Violation("pin", message, pin.span)
            continue
        routes = [named[pin.batch]] if pin.batch else routes
        for fault in (*_wrong_units(pin, routes), *_wrong_start(review, pin, routes)):
            yield Violation("pin", fault, pin.span)


def _wrong_units(pin: Pin, routes: list[list[Stay]]) -> Iterator[str]:
    for route, (stage, units) in ((route, pair) for route in routes for pair in pin.units.items()):
        stay = next((stay for stay in route if stay.step.stage == stage), None)
        wanted = listed(sorted(units), "or")
        if stay and not stay.is_given and stay.step.unit not in units:
            yield f"{stay.batch.name} is on {stay.step.unit}, but pinned on {wanted}"
        elif not stay and not route[0].is_given:
            yield f"{route[0].batch.name} has no step in {stage}, but is pinned on {wanted}"


def _wrong_start(review: Review, pin: Pin, routes: list[list[Stay]]) -> Iterator[str]:
    first = min((route[0].step.start for route in routes), default=None)
    stays = [
        next((stay for stay in route if pin.stage in (None, stay.step.stage)), None)
        for route in routes
        if route[0].step.start == first
    ]
    found = [stay for stay in stays if stay]
    at = None if pin.falls_in_pause else pin.at
    if pin.at is not None and found and not any(s.is_given or s.step.start == at for s in found):
        when = review.start(found[0].step.start)
        pinned = "a time at which no unit works" if pin.falls_in_pause else review.start(pin.at)
        yield f"{found[0]} starts at {when}, but is pinned at {pinned}"


RULES = (pins,)
