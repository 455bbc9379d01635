"""Drives the annealing kernels on one shop, in plain Python or compiled."""

from dataclasses import dataclass, replace
from math import inf
from statistics import fmean

from hfsdsl.budget import Budget
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.annealing.dates import dates_of, delays_of, weight_of
from hfsdsl.search.annealing.move_weights import move_weights_of
from hfsdsl.search.encoding.decoder import plan_of
from hfsdsl.search.encoding.encoder import encode
from hfsdsl.search.encoding.initial_solutions import Start, by_order, first_start
from hfsdsl.search.kernels.annealing.dispatching import dispatch
from hfsdsl.search.kernels.annealing.focus import open_first_window
from hfsdsl.search.kernels.annealing.loop import anneal, bookmark, restart, shake_sizes
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.records.shop import MAX, NOTHING, SETUPS, WHOLE, Shop
from hfsdsl.search.kernels.search_state import Search
from hfsdsl.search.native.memory import call, copy_to_memory

# The weight of each level after the one being annealed, against the level before it.
NEXT_LEVEL, TIE_BREAK = 0.05, 0.003
SOFTNESS, LOAD_SOFTNESS = 0.4, 0.02  # in mean step lengths; the second for each batch
DATE_SCALE = 10.0  # mean steps by which one batch is later, in a typical move for the worse
REACHES = (4, 16, 48)  # orders that list scheduling looks ahead
CALIBRATIONS, CALIBRATION_TEMPERATURE = 3, 0.025
CAMPAIGN_SCALE = 2.0  # mean steps: the least scale of a makespan that setups are to guide
FADING = 6.0  # that guide has its full weight at one over this temperature, and above
LARGEST = 2**50  # kernels add and multiply within 64 bits only for numbers well below that

Values = tuple[float, ...]  # the faults, then the levels


@dataclass(frozen=True)
class Style:
    """How choices become a timetable, and what the annealing looks at."""

    reading: int = WHOLE
    is_sticky: bool = True  # a batch keeps its units until a move frees it
    is_generous: bool = False  # a crew that is not pinned is as large as helps, not the smallest
    keeps_ties: bool = False
    round_robin: bool = False  # balance is kept step by step, not left to the naming
    thrift: float = 0.0
    heat: float = 1.0  # against the usual temperatures; long setups bind batches more tightly
    crew_moves: int = 0
    width: int = 0  # of a window, in batches; 0 for the whole sequence
    # The weights of the soft makespan and the bottlenecks' load, against the objective's maxima.
    guide: float = 0.0
    load_guide: float = 0.0
    setup_guide: float = 0.0  # and of all setups, which draws batches together into campaigns
    minds_dates: bool = False  # each batch's soft lateness is a guide
    warps: bool = False  # and late batches delay no others, so the values found are too low
    puts_off: bool = False  # each sequence is timed backwards from its dates; needs no window

    def unguided(self) -> "Style":
        """For the true objective alone, on the same timetables."""
        unguided = replace(
            self, guide=0.0, load_guide=0.0, setup_guide=0.0, minds_dates=False, warps=False
        )
        return replace(unguided, is_sticky=True, heat=1.0)


@dataclass(frozen=True)
class Found:
    """A solution of the search: its values, its choices, and the style that reads them."""

    values: Values
    start: Start
    style: Style


class Annealer:
    """Simulated annealing on one encoded problem."""

    def __init__(self, problem: Problem, seed: str, *, round_robin: bool, compiled: bool) -> None:
        """Raises NoRoute."""
        self.encoded = encoded = encode(problem, round_robin=round_robin)
        self.first = first_start(encoded)
        self.style = Style(round_robin=round_robin)
        shop, levels = encoded.shop, len(encoded.shop.values)
        self.scales = [1.0] * levels  # by how much a move for the worse typically is so
        nodes = {node for job in shop.jobs for node in job.graph.nodes}
        step_seconds = max(fmean(node.usual for node in nodes), 1.0)
        shop.softness = SOFTNESS * step_seconds
        shop.load_softness = max(LOAD_SOFTNESS * problem.batch_count, 1) * step_seconds
        self.gains_by_crews = any(
            node.time.per_head < 0 and node.unit.fewest < node.unit.most for node in nodes
        )
        self._has_crew_sizes = any(unit.fewest < unit.most for unit in shop.units)
        self._maxima = [0.0] + [weight_of(level, MAX) for level in shop.levels]
        self._setup_rate, self._setup_guide = weight_of(shop.levels[-1], SETUPS), 0.0
        self._date_guide = 0.0
        self.delays = delays = delays_of(shop)
        self._search = Search(
            shop=shop,
            rng=RandomStream.seeded(seed),
            move_weights=move_weights_of(encoded),
            size=shop.length,
            weights=[0.0] * levels,
            least_weights=[0.0] * levels,
            values=[0.0] * levels,
            spread=[0.0] * levels,
            changes=[0] * levels,
            dates=[0] * len(shop.jobs),
            urgencies=[0.0] * len(shop.jobs),
            lateness=[0.0] * len(shop.marks),
            kept_lateness=[0.0] * len(shop.marks),
            step_seconds=step_seconds,
            wanted=delays.wanted if delays else [0] * len(shop.jobs),
            harmless=delays.harmless if delays else [0] * len(shop.jobs),
            keeps_makespan=bool(delays and delays.keeps_makespan),
            needed_from=[[0] * len(team) for team in encoded.members],
            start=list(self.first.choices),
            start_sequence=[0] * len(shop.steps),
            best=list(self.first.choices),
            best_sequence=[0] * len(shop.steps),
            best_values=[inf] * levels,
            kept=list(self.first.choices),
            kept_sequence=list(shop.steps),
            kept_marks=list(shop.marks),
            travellers=list(shop.jobs),
            touched=list(shop.jobs),
        )
        self.is_compiled = False
        if compiled:
            self.compile()

    def compile(self) -> None:
        """Goes on in machine code, if the numbers fit into it."""
        if not self.is_compiled and self.encoded.largest_number < LARGEST:
            self._search, self.is_compiled = copy_to_memory(self._search), True

    def go_to(self, start: Start, style: Style, best: Found | None = None) -> None:
        """Makes the timetable for some choices. The best so far are forgotten, unless given."""
        search, self.style = self._search, style
        search.start[:] = start.choices
        search.start_sequence[: len(start.sequence)] = start.sequence
        for level in range(len(self.scales)):
            search.best_values[level] = best.values[level] if best else inf
        if best:
            search.best[:] = best.start.choices
            search.best_sequence[: len(start.sequence)] = best.start.sequence
        search.size, search.is_sticky = len(start.sequence), style.is_sticky
        self._guide_by(0.0, Style())
        shop = search.shop
        shop.keeps_ties = style.keeps_ties
        search.crew_moves = style.crew_moves * self._has_crew_sizes
        shop.thrift, shop.is_generous = style.thrift, style.is_generous
        call(restart, search, style.reading)

    def measured(self, start: Start, style: Style) -> Found:
        self.go_to(start, style)
        return self.best()

    def dispatched(self) -> list[Found]:
        """Starts by list scheduling. There are none in plain Python, nor with materials."""
        if not self.is_compiled or self.encoded.shop.has_materials:
            return []
        search, start, found = self._search, by_order(self.encoded, self.first), []
        style = Style(thrift=0.5, round_robin=self.style.round_robin)
        for reach in REACHES:
            self.go_to(start, replace(style, is_sticky=False))
            call(dispatch, search, reach)
            sequence = list(search.start_sequence)[: search.size]
            found.append(self.measured(Start(start.choices, sequence), style))
        return found

    def true(self, found: Found) -> Found:
        """With the values of its real timetable. This may go to those choices."""
        return self.measured(found.start, found.style) if found.style.warps else found

    def aim_at(self, level: int) -> None:
        """Level 0 is the faults."""
        search, share, guide = self._search, 1.0, 0.0
        own_levels = len(self.encoded.problem.plant.objective)
        scales, self._date_guide = list(self.scales), 0.0
        if self.style.minds_dates and (scale := self._hold_to_dates(level)):
            scales[level], self._date_guide = 2 * scale, 1 / scale
        if self.style.setup_guide:  # campaigns melt only where a whole step is no great matter
            least = CAMPAIGN_SCALE * search.step_seconds * self._maxima[level]
            scales[level] = max(scales[level], least)
        for other, scale in enumerate(scales):
            if other > level:
                share *= NEXT_LEVEL if other <= own_levels else TIE_BREAK
            search.weights[other] = search.least_weights[other] = share / scale
            guide += self._maxima[other] * share / scale
        if self._date_guide and not self._maxima[level]:  # as if it made one batch so much later
            guide += 1 / (DATE_SCALE * search.step_seconds)
        search.level, search.guide = level, guide * self.style.guide
        self._setup_guide = self._setup_rate and guide * self.style.setup_guide / self._setup_rate
        search.load_guide = guide * self.style.load_guide
        search.locked = NOTHING
        self.resume()

    def shake(self, order: int) -> None:
        """Gives the order with this index random sizes, which it keeps until the next aim."""
        call(shake_sizes, self._search, order)

    def resume(self) -> None:
        """Aims as before, from the choices that it has gone to since."""
        self._guide_by(self._date_guide, self.style)
        call(open_first_window, self._search, self.style.width)

    def _guide_by(self, date_guide: float, style: Style) -> None:
        search = self._search
        search.date_guide, search.warps, search.puts_off = date_guide, style.warps, style.puts_off

    def _hold_to_dates(self, level: int) -> float:
        """Sets the guide to a level's dates, and returns its scale."""
        search, (dates, urgencies) = self._search, dates_of(self.encoded.shop, level)
        search.dates[:] = dates
        for job, urgency in enumerate(urgencies):
            search.urgencies[job] = urgency
        return DATE_SCALE * search.step_seconds * fmean([*filter(None, urgencies)] or [0])

    def run(self, temperature: float, effort: int) -> None:
        """A temperature of 1 is a typical move for the worse, at the level aimed at."""
        search, last = self._search, len(self.scales) - 1
        search.temperature = temperature
        if self._setup_guide:  # it fades, since the fewest setups are not the goal
            weight = search.least_weights[last] + self._setup_guide * min(FADING * temperature, 1)
            search.cost += (weight - search.weights[last]) * search.values[last]
            search.weights[last] = weight
        call(anneal, search, effort)

    def calibrate(self, effort: float, budget: Budget) -> None:
        """Learns by how much moves change each level, in a few short runs of that effort."""
        search = self._search
        for left in range(CALIBRATIONS, 0, -1):
            self.aim_at(1)
            for _, portion in budget.share(1 / left).slices(effort):
                self.run(CALIBRATION_TEMPERATURE, portion)
            for level, count in enumerate(search.changes):
                if count:
                    self.scales[level] = (search.spread[level] / count) ** 2
                search.spread[level], search.changes[level] = 0.0, 0

    @property
    def timetable(self) -> Shop:
        """The shop as the kernels have it now. Its records match `encoded`'s by index alone."""
        return self._search.shop

    @property
    def best_values(self) -> Values:
        return tuple(self._search.best_values)

    def best(self) -> Found:
        search = self._search
        start = Start(list(search.best), list(search.best_sequence)[: search.size])
        return Found(self.best_values, start, self.style)

    def current(self) -> Start:
        """Also ends the window, so that the choices count towards the best."""
        search = self._search
        call(bookmark, search, 0)
        return Start(list(search.start), list(search.start_sequence)[: search.size])

    def plan(self, found: Found) -> Plan | None:
        """Goes to those choices."""
        self.go_to(found.start, found.style)
        return plan_of(replace(self.encoded, shop=self.timetable))
