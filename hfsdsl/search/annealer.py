"""Drives the annealing kernels on one shop, in plain Python or compiled."""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from hfsdsl.plant.schedule import Plan
from hfsdsl.search.building import Layout
from hfsdsl.search.kernels import moves
from hfsdsl.search.kernels.annealing import anneal, open_first_window, restart
from hfsdsl.search.kernels.chance import Dice
from hfsdsl.search.kernels.choices import Search
from hfsdsl.search.kernels.shop import BY_STEP, MIN, SUM, WHOLE
from hfsdsl.search.native.memory import call, copy_to_memory
from hfsdsl.search.reading import plan_of
from hfsdsl.search.starts import Start, first_start

TUNE: dict[str, Any] = dict(guide=1.0, margin=8, later=0.02, earlier=1.0, menu={})
Values = tuple[float, ...]


@dataclass(frozen=True)
class Style:
    """How a sequence becomes a timetable while it is annealed."""

    reading: int = WHOLE
    is_sticky: bool = True
    thrift: float = 0.0
    width: int = 0


@dataclass(frozen=True)
class Found:
    values: Values
    start: Start
    thrift: float


class Annealer:
    def __init__(self, layout: Layout, seed: str) -> None:
        self.layout = layout
        self.first = first_start(layout)
        shop, levels = layout.shop, len(layout.shop.values)
        self.scales = [1.0] * levels
        self.search = Search(
            shop=shop,
            dice=Dice.seeded(seed),
            menu=_menu(layout),
            size=shop.length,
            weights=[0.0] * levels,
            least_weights=[0.0] * levels,
            values=[0.0] * levels,
            spread=[0.0] * levels,
            changes=[0] * levels,
            start=list(self.first.choices),
            start_sequence=[0] * len(shop.steps),
            best=list(self.first.choices),
            best_sequence=[0] * len(shop.steps),
            best_values=[inf] * levels,
            kept=list(self.first.choices),
            kept_sequence=list(shop.steps),
            touched=list(shop.jobs),
        )

    def compile(self) -> None:
        with suppress(OverflowError):
            self.search = copy_to_memory(self.search)

    def go_to(self, start: Start, style: Style) -> None:
        """Forgets the best choices so far."""
        search = self.search
        _fill(search.start, start.choices)
        _fill(search.start_sequence, start.sequence)
        _fill(search.best_values, [inf] * len(self.scales))
        search.size, search.is_sticky = len(start.sequence), style.is_sticky
        search.shop.thrift, search.margin = style.thrift, TUNE["margin"]
        call(restart, search, style.reading)

    def aim_at(self, level: int, width: int) -> None:
        search = self.search
        for other, scale in enumerate(self.scales):
            share = TUNE["later"] ** (other - level) if other >= level else TUNE["earlier"]
            search.weights[other] = search.least_weights[other] = share / scale
        search.level = level
        search.guide = TUNE["guide"] / self.scales[1]
        call(open_first_window, search, width)

    def run(self, temperature: float, effort: int) -> None:
        self.search.temperature = temperature
        call(anneal, self.search, effort)

    def rescale(self) -> None:
        search = self.search
        for level, (spread, count) in enumerate(zip(search.spread, search.changes, strict=True)):
            self.scales[level] = spread / count if count else self.scales[level]
            search.spread[level], search.changes[level] = 0.0, 0

    def best(self) -> Found:
        search = self.search
        start = Start(search.shop.reading, list(search.best), list(search.best_sequence)[: search.size])
        return Found(tuple(search.best_values), start, search.shop.thrift)

    def plan(self) -> Plan | None:
        return plan_of(replace(self.layout, shop=self.search.shop))


def _fill(target: list[Any], values: list[Any]) -> None:
    for index, value in enumerate(values):
        target[index] = value


def _menu(layout: Layout) -> list[int]:
    """Only moves that this problem has a use for."""
    shop, plant = layout.shop, layout.problem.plant
    ways = {id(way): way for job in shop.jobs for way in (job.way, *job.order.ways)}.values()
    has_routes = any(len(way.stops) > len({s.unit.stage for s in way.stops}) for way in ways) or any(
        stage.optional for stage in plant.stages
    )
    has_parallel = any(len(stage.units) > 1 for stage in plant.stages)
    has_sizes = any(len(o.ways) > 1 or any(w.low < w.high for w in o.ways) for o in shop.orders)
    has_crews = any(
        unit.fewest < unit.most or len(unit.pool.seats) > 1 or len(unit.setup_pool.seats) > 1
        for unit in shop.units
    )
    is_timed = bool(layout.problem.previous) or not all(level.is_regular for level in plant.objective)
    is_timed |= any(t.kind in (SUM, MIN) or r.is_equality for r in shop.requirements for t in r.terms)
    shares = {
        moves.POSTPONE: 4,
        moves.BRING_FORWARD: 4,
        moves.SWAP: 2,
        moves.TRADE_PLACES: 3 * has_parallel,
        moves.REROUTE: 4 * has_routes,
        moves.SWAP_UNITS: 1 * has_routes,
        moves.LOOSEN: 1 * has_routes,
        moves.RESIZE: 3 * has_sizes,
        moves.RECREW: 1 * has_crews,
        moves.DELAY: 3 * is_timed,
    }
    shares.update(TUNE["menu"])
    return [kind for kind, share in shares.items() for _ in range(share)]
