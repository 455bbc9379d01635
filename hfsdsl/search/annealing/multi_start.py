"""Which annealing runs are made, in which style, and for how long.

Short trials of several styles come first. The best style then gets runs as long as the problem
can use or the time allows, and each result is polished.
"""

from collections import Counter
from dataclasses import replace
from math import inf
from random import Random
from time import monotonic

from hfsdsl.budget import Budget, Share
from hfsdsl.search.annealing.annealer import Found, Style, Values
from hfsdsl.search.annealing.configurations import FEW_BATCHES, MANY_BATCHES, styles_for
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import COLD, COOL, HOT, WARM, Run, anneal
from hfsdsl.search.encoding.initial_solutions import (
    Start,
    by_product,
    expanded,
    unpinned,
    with_free_crews,
)
from hfsdsl.search.kernels.records.shop import BY_STEP, NOTHING, WHOLE

EFFORT = 1200  # steps placed in a full run, for each step and each pair of batches
TRIAL, POLISH = 0.04, 0.05  # in full runs
SHAKING, BRIEF = 0.9, 0.2  # the share of runs that shake sizes, and their length against others
NEARLY = 0.03  # a style that comes so near the best result is as good as any


class MultiStart:
    """Multi-start annealing: tries the styles briefly, and gives the best the longer runs."""

    def __init__(self, elite: Elite, budget: Budget, random: Random) -> None:
        self._elite, self._budget, self._random = elite, budget, random
        self._encoded = elite.annealer().encoded
        self._batches = elite.problem.batch_count
        self._effort = EFFORT * max(self._batches, 4) ** 3 * len(elite.problem.plant.stages)
        self._reached: Counter[Values] = Counter()  # how often runs ended on some leading values
        self._results: dict[tuple[int, Style], Values] = {}  # by the level aimed at
        levels = range(len(elite.problem.plant.objective) + 1)
        self._styles = [styles_for(elite.annealer(), level) for level in levels]
        self._unnamed_runs = 0

    def run(self) -> None:
        if self._budget.is_over:
            return
        self._begin()
        has_many_runs = self._batches <= FEW_BATCHES
        if not has_many_runs:
            self._try_out()
        while not self._budget.is_over:
            began, budget = monotonic(), self._budget.share(Share.ANNEALING_RUN)
            run = self._next_run(has_many_runs)
            found = self._explore(self._whole_start(), run, budget)
            seconds = monotonic() - began
            has_many_runs = 3 * seconds < self._budget.seconds
            if run.shaken == NOTHING or self._is_near_best(found):
                self._polish(found, POLISH * seconds)
            if self._budget.seconds < seconds / 3:
                self._polish_to_the_end()

    def polish_best(self) -> None:
        """Spends all the time on the best plan that anyone has."""
        if not self._budget.is_over:
            self._begin()
            self._polish_to_the_end()

    def break_ties(self) -> None:
        """Spends all the time on the levels after the objective's own, which are proven."""
        elite = self._elite
        levels = range(len(elite.problem.plant.objective) + 1, len(self._encoded.shop.values))
        if levels and not self._budget.is_over:
            self._begin()
        while levels and elite.best and not self._budget.is_over:
            elite.take_news()
            found = self._by_step(elite.best) if self._random.random() < 0.3 else elite.best
            if found and (found.style.reading != BY_STEP or elite.reads_steps):
                open_levels = [level for level in levels if found.values[level]] or levels
                run = Run(
                    found.style.unguided(), self._random.choice(open_levels), TRIAL * self._effort
                )
                anneal(elite, found.start, run, self._budget.share(Share.TIE_BREAK_RUN))

    def _begin(self) -> None:
        """Takes the best start there is, and learns by how much moves change each level."""
        elite, annealer = self._elite, self._elite.annealer()
        elite.take_news()
        previous = elite.problem.previous
        candidates = elite.readings_of(previous) if previous else []
        starts = (annealer.first, by_product(self._encoded, annealer.first))
        candidates += [annealer.measured(start, Style()) for start in starts]
        candidates += annealer.dispatched()
        elite.keep(min(candidates, key=lambda found: found.values))
        annealer.go_to(self._whole_start(), Style())
        annealer.calibrate(self._effort / 200, self._budget.share(Share.CALIBRATION))
        elite.keep(annealer.best())

    def _try_out(self) -> None:
        """Gives each style a short run. Once a level is settled, those for the next get theirs."""
        effort, tried = TRIAL * self._effort, -1
        while (level := self._open_level()) > tried and not self._budget.is_over:
            start, styles, tried = self._whole_start(), self._styles[level], level
            seconds = Share.STYLE_TRIALS * self._budget.seconds / len(styles)
            for style in styles:
                run = Run(style, level, effort, HOT, COLD)
                self._explore(start, run, self._budget.within(seconds))
                if self._is_met(level):
                    break

    def _next_run(self, is_one_of_many: bool) -> Run:
        """Many runs vary, within the band where plans take shape. The polish cools them."""
        level = self._open_level()
        if not is_one_of_many:
            style = min(self._styles[level], key=lambda s: self._results.get((level, s), (inf,)))
            return Run(style, level, self._effort, HOT, COLD / 2 if style.minds_dates else COLD)
        style = self._likely_style(level)
        heat = 2 ** self._random.uniform(-0.2, 0.4)
        hot = 2 * WARM * heat
        effort = self._effort * 2 ** self._random.uniform(-2.5, -0.5)
        order = self._order_to_shake()
        if order != NOTHING and self._random.random() < SHAKING:
            return Run(style, level, BRIEF * effort, hot, COOL * heat, shaken=order)
        return Run(style, level, effort, hot, COOL * heat)

    def _order_to_shake(self) -> int:
        """Plans with more batches have less slack, so annealing alone seldom settles on one."""
        shop = self._encoded.shop
        orders = [] if shop.has_materials else shop.orders
        room = [(len(order.jobs) > order.fewest) * max(order.mass, 0) for order in orders]
        return self._random.choices(range(len(orders)), room)[0] if any(room) else NOTHING

    def _likely_style(self, level: int) -> Style:
        """Among many runs the best result is mostly luck, so it only rules out the poor styles."""
        styles = self._styles[level]
        results = [self._results.get((level, style), ()) for style in styles]
        best = min(filter(None, results), default=())
        near = [value + NEARLY * abs(value) for value in best[: level + 1]]
        weights = [
            0.5**rank * (1 if list(result[: level + 1]) <= near or result == best else 0.1)
            for rank, result in enumerate(results)
        ]
        return self._random.choices(styles, weights)[0]

    def _is_near_best(self, found: Found) -> bool:
        level, best = self._open_level(), self._elite.best or found
        near = [value + NEARLY * abs(value) for value in best.values[: level + 1]]
        return list(found.values[: level + 1]) <= near

    def _is_met(self, level: int) -> bool:
        """Whether nothing is left to gain there: no fault, or no lateness."""
        best = self._elite.best
        return best is not None and best.values[0] == best.values[level] == 0

    def _open_level(self) -> int:
        """The first level on which runs do not yet agree."""
        best = self._elite.best
        if best is None or best.values[0] > 0:
            return 0
        last = len(self._elite.problem.plant.objective)
        for level in range(1, last):
            is_agreed = self._reached[_leading(best.values, level)] > 1
            if best.values[level] != 0 and not (is_agreed and self._random.random() < 0.8):
                return level
        return last

    def _whole_start(self) -> Start:
        self._elite.take_news()
        best = self._elite.best
        if best and best.style.reading == BY_STEP:
            best = self._elite.shared(WHOLE)
        return best.start if best else self._elite.annealer().first

    def _explore(self, start: Start, run: Run, budget: Budget) -> Found:
        start = self._whole_start() if run.level > 1 else start
        tried = run.level, run.style
        if self._unnamed_runs > 2 and self._random.random() < 0.7:
            run = replace(run, style=replace(run.style, round_robin=True))
        free = with_free_crews if run.style.is_sticky else unpinned
        found = anneal(self._elite, free(self._encoded, start), run, budget)
        self._reached.update(_leading(found.values, end) for end in range(len(found.values)))
        self._results[tried] = min(found.values, self._results.get(tried, (inf,)))
        return found

    def _polish_to_the_end(self) -> None:
        while self._elite.best and not self._budget.is_over:
            self._polish(self._elite.best, max(self._budget.seconds / 3, 0.05))

    def _polish(self, found: Found, seconds: float) -> None:
        """With the true objective alone: as it is, and then step by step."""
        elite = self._elite

        def polished(found: Found, level: int, hot: float) -> Found:
            delays = elite.annealer().delays
            may_put_off = delays is not None and (found.style.puts_off or level >= delays.level)
            puts_off = may_put_off and self._random.random() < 0.8
            width = found.style.width if self._batches > MANY_BATCHES and not puts_off else 0
            style = replace(found.style.unguided(), crew_moves=6, width=width, puts_off=puts_off)
            run = Run(style, level, POLISH * self._effort, hot)
            return anneal(elite, found.start, run, self._budget.within(seconds))

        found = polished(found, self._open_level(), COLD)
        if elite.unnamed and elite.is_improved_by(elite.unnamed.values):
            self._unnamed_runs += 1
            round_robin = replace(
                elite.unnamed, style=replace(elite.unnamed.style, round_robin=True)
            )
            found, elite.unnamed = polished(round_robin, 1, WARM), None
        elite.take_news()
        if elite.reads_steps and not self._budget.is_over and (by_step := self._by_step(found)):
            polished(by_step, self._open_level(), WARM)

    def _by_step(self, found: Found) -> Found | None:
        """The shared plan in order of time or, as often, this run's in its own order."""
        shared = self._elite.shared(BY_STEP)
        is_usable = shared is not None and shared.values[0] == 0
        if found.style.reading != WHOLE or (is_usable and self._random.random() < 0.5):
            return shared
        style = replace(found.style, reading=BY_STEP, keeps_ties=True, width=0)
        return Found(found.values, expanded(self._encoded, found.start), style)


def _leading(values: Values, level: int) -> Values:
    return tuple(round(value, 6) for value in values[: level + 1])
