"""Prices on the time of units and pools, and each batch's cheapest way through them.

This is the Lagrangian relaxation of a time-indexed model. Batches may share a unit, but pay for
its time; what they pay, less the worth of all the time that there is, bounds the objective
whatever the prices. Time is counted in cells, and all times past the last cell are one.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import entry, kernel

FAR = 1 << 60  # the cost of what cannot be
HIGHEST_PRICE = 1e9  # keeps all sums below that
NONE = -1


@dataclass(slots=True, eq=False)
class Resource:
    """Equal units, or a pool."""

    capacity: int
    prices: list[float]  # by cell
    paid: list[int]  # by cell: the prices of all cells before it, each rounded down
    taken: list[int]  # by cell: how the use changes there, in this round
    use: list[float]  # by cell: its mean over recent rounds


@dataclass(slots=True, eq=False)
class Stop:
    """A step that a batch may make. The lists are by cell."""

    unit: Resource
    pool: Resource
    heads: int
    first: int  # its earliest start
    is_first: bool
    is_last: bool
    onward: list[int]  # the places of the next stops in the route
    ends: list[int]  # by start; NONE where it cannot start
    ready: list[int]  # by end: the earliest start of the next step
    setup: int  # the least that follows it
    is_held: bool
    is_piped: bool  # held until the next step ends
    start_cost: int  # for each cell before the event
    end_cost: int
    release_cost: int
    came_from: list[int]  # by start: the earlier stop, plus the route's size times its start


@dataclass(slots=True, eq=False)
class Route:
    """The stops of one kind of batch, and the least cost of having ended by each cell."""

    stops: list[Stop]
    costs: list[int]
    last_stops: list[int]  # as in `came_from`


@dataclass(slots=True, eq=False)
class Need:
    """So many batches, each on one of some routes."""

    count: int
    routes: list[Route]


@dataclass(slots=True, eq=False)
class Delivery:
    """Batches that pay for the end of the last of them."""

    needs: list[Need]
    due: int
    late_cost: int


@dataclass(slots=True, eq=False)
class Market:
    """All that is priced, and the best bound that any prices have given."""

    resources: list[Resource]
    routes: list[Route]
    deliveries: list[Delivery]
    arrivals: list[list[int]]  # scratch: by stop and start, the least cost of the steps before
    leavings: list[int]  # scratch: the same by the time of readiness, and that step's start
    leaving_starts: list[int]
    last: int  # the last cell in which a batch may end
    step: float = 0.0  # by which a price moves, for each batch too many or too few
    memory: float = 0.0  # the share of the mean use that is kept from round to round
    best: int = -FAR
    imbalance: float = 0.0  # the sum of the squares of the excess use


@entry
def haggle(market: Market, rounds: int) -> int:
    """Moves the prices towards the mean use (the volume algorithm). Returns the last bound."""
    bound = -FAR
    for _ in range(rounds):
        bound = 0
        for route in market.routes:
            price_route(market, route)
        for delivery in market.deliveries:
            bound = min(bound + deliver(market, delivery), FAR)
        market.imbalance = 0.0
        for resource in market.resources:
            bound -= resource.capacity * resource.paid[len(resource.paid) - 1]
            reprice(market, resource)
        market.best = max(market.best, bound)
    return bound


@kernel
def reprice(market: Market, resource: Resource) -> None:
    taken, prices, use, paid = 0, resource.prices, resource.use, resource.paid
    for cell in range(market.last):
        taken += resource.taken[cell]
        resource.taken[cell] = 0
        use[cell] = market.memory * use[cell] + (1 - market.memory) * taken
        excess = use[cell] - resource.capacity
        prices[cell] = min(max(prices[cell] + market.step * excess, 0.0), HIGHEST_PRICE)
        market.imbalance += excess * excess if prices[cell] > 0 else 0.0
        paid[cell + 1] = paid[cell] + int(prices[cell])
    for cell in range(market.last, len(paid)):
        paid[cell], resource.taken[cell] = paid[market.last], 0


@kernel
def release_price(stop: Stop, release: int) -> int:
    paid = stop.unit.paid
    return paid[min(release + stop.setup, len(paid) - 1)] + stop.release_cost * release


@kernel
def price_route(market: Market, route: Route) -> None:
    """Shortest paths, stop by stop."""
    stops, cells, leavings, costs = route.stops, market.last + 1, market.leavings, route.costs
    for place in range(len(stops)):
        arrivals, cost = market.arrivals[place], 0 if stops[place].is_first else FAR
        for cell in range(cells):
            arrivals[cell] = cost
    for cell in range(cells):
        costs[cell] = FAR
    for place in range(len(stops)):
        stop, arrivals = stops[place], market.arrivals[place]
        paid, wages = stop.unit.paid, stop.pool.paid
        for cell in range(cells):
            leavings[cell] = FAR
        for start in range(stop.first, cells):
            end = stop.ends[start]
            if arrivals[start] == FAR or end == NONE or end >= cells:
                continue
            cost = arrivals[start] - paid[start] + stop.heads * (wages[end] - wages[start])
            cost += stop.start_cost * start + stop.end_cost * end
            released, ready = cost + release_price(stop, end), stop.ready[end]
            if stop.is_last and released < costs[end]:
                costs[end], route.last_stops[end] = released, place + len(stops) * start
            cost = cost if stop.is_held else released
            if ready < cells and cost < leavings[ready]:
                leavings[ready], market.leaving_starts[ready] = cost, start
        keep_least(leavings, market.leaving_starts, cells)
        for onward in stop.onward:
            hand_on(market, route, place, onward)
    keep_least(costs, route.last_stops, cells)


@kernel
def keep_least(costs: list[int], choices: list[int], cells: int) -> None:
    """From the cost of each cell to the least up to it."""
    for cell in range(1, cells):
        if costs[cell - 1] <= costs[cell]:
            costs[cell], choices[cell] = costs[cell - 1], choices[cell - 1]


@kernel
def hand_on(market: Market, route: Route, place: int, onward: int) -> None:
    stop, following, arrivals = route.stops[place], route.stops[onward], market.arrivals[onward]
    for start in range(following.first, market.last + 1):
        cost, end = market.leavings[start], following.ends[start]
        if cost == FAR or end == NONE:
            continue
        if stop.is_held:
            cost += release_price(stop, end if stop.is_piped else start)
        if cost < arrivals[start]:
            arrivals[start] = cost
            following.came_from[start] = place + len(route.stops) * market.leaving_starts[start]


@kernel
def cheapest(need: Need, end: int) -> Route:
    best = need.routes[0]
    for route in need.routes:
        if route.costs[end] < best.costs[end]:
            best = route
    return best


@kernel
def deliver(market: Market, delivery: Delivery) -> int:
    """Books its batches for the end that costs least, and returns that cost."""
    least, best = FAR, NONE
    for end in range(min(max(delivery.due, 0), market.last), market.last + 1):
        cost = delivery.late_cost * max(end - delivery.due, 0)
        for need in delivery.needs:
            each = cheapest(need, end).costs[end]
            cost = FAR if each == FAR or cost == FAR else cost + need.count * each
        if cost < least:
            least, best = cost, end
    for need in delivery.needs:
        if best != NONE:
            book(cheapest(need, best), best, need.count)
    return least


@kernel
def book(route: Route, by: int, count: int) -> None:
    choice, size, next_start, next_end = route.last_stops[by], len(route.stops), NONE, NONE
    while True:
        stop, start = route.stops[choice % size], choice // size
        end = stop.ends[start]
        held = next_end if stop.is_piped else next_start
        release = held if stop.is_held and held != NONE else end
        take(stop.unit, start, min(release + stop.setup, len(stop.ends) - 1), count)
        take(stop.pool, start, end, count * stop.heads)
        if stop.is_first:
            return
        choice, next_start, next_end = stop.came_from[start], start, end


@kernel
def take(resource: Resource, start: int, end: int, count: int) -> None:
    resource.taken[start] += count
    resource.taken[end] -= count
