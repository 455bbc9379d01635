"""Which annealing runs are made, in which style, and for how long.

Short trials of several styles come first. The best style then gets runs as long as the problem
can use or the time allows, and each result is polished level by level.
"""

from collections import Counter
from dataclasses import dataclass, replace
from math import inf
from random import Random
from time import monotonic

from hfsdsl.search.annealer import Found, Style, Values
from hfsdsl.search.keeper import Keeper
from hfsdsl.search.kernels.shop import BY_ARRIVAL, BY_STEP, WHOLE
from hfsdsl.search.pace import Pace, cooled
from hfsdsl.search.starts import Start, by_product, expanded, unpinned, with_free_crews

HOT, WARM, COLD, FROZEN = 0.08, 0.025, 0.008, 0.001
EFFORT = 1200  # steps placed in a full run, for each step and each pair of batches
TRIALS_SHARE, RUN_SHARE = 0.14, 0.85  # of the time that is left
POLISH_SHARE = 0.06  # of a run, for each part of the polish
FEW_BATCHES, SOME_BATCHES, MANY_BATCHES = 14, 36, 120
DEBUG = False


@dataclass(frozen=True)
class Run:
    style: Style
    level: int
    effort: float
    hot: float = HOT
    cold: float = FROZEN


class Campaign:
    def __init__(self, keeper: Keeper, pace: Pace, random: Random) -> None:
        self._keeper, self._pace, self._random = keeper, pace, random
        self._layout = keeper.annealer().layout
        self._batches = keeper.problem.batch_count
        self._effort = EFFORT * max(self._batches, 4) ** 2 * len(self._layout.shop.steps)
        self._reached: Counter[Values] = Counter()  # how often runs ended on some leading values
        self._results: dict[Style, Values] = {}
        self._unnamed_runs = 0
        self._is_short = self._batches <= FEW_BATCHES  # there is time for many runs

    def run(self) -> None:
        if self._pace.is_over:
            return
        self._begin()
        styles = self._styles()
        if self._batches > FEW_BATCHES:
            self._try_out(styles)
        while not self._pace.is_over:
            began, pace = monotonic(), self._pace.share(RUN_SHARE)
            found = self._explore(self._whole_start(), self._next_style(styles), self._effort, pace)
            seconds = monotonic() - began
            self._is_short = 3 * seconds < self._pace.seconds
            self._polish(found, POLISH_SHARE * seconds)
            if self._pace.seconds < seconds / 3:
                self._polish_to_the_end()

    def polish_best(self) -> None:
        """Spends all the time on the best plan that anyone has."""
        if not self._pace.is_over:
            self._begin()
            self._polish_to_the_end()

    def _polish_to_the_end(self) -> None:
        while self._keeper.best and not self._pace.is_over:
            self._polish(self._keeper.best, max(self._pace.seconds / 3, 0.05))

    def _begin(self) -> None:
        """Takes the best start there is, and learns by how much moves change each level."""
        keeper, annealer = self._keeper, self._keeper.annealer()
        keeper.take_news()
        previous = keeper.problem.previous
        candidates = keeper.readings_of(previous) if previous else []
        starts = (annealer.first, by_product(self._layout, annealer.first))
        candidates += [annealer.measured(start, Style()) for start in starts]
        keeper.keep(min(candidates, key=_values))
        annealer.go_to(self._whole_start(), Style())
        for _ in range(3):
            annealer.aim_at(1, screens=False)
            for _, effort in self._pace.share(0.005).slices(self._effort / 200):
                annealer.run(WARM, effort)
            annealer.rescale()
        keeper.keep(annealer.best())

    def _styles(self) -> list[Style]:
        shop, plain = self._layout.shop, Style(guide=0.0)
        styles = [plain] if self._batches <= FEW_BATCHES else [plain, Style()]
        if self._batches > SOME_BATCHES and not shop.requirements:
            styles = styles[: 1 if self._batches > MANY_BATCHES else 2]
            styles += [Style(width=20), Style(width=40, thrift=0.5)]
        if self._keeper.annealer().gains_by_crews:
            styles.append(replace(styles[-1], is_generous=True))
        if len(shop.steps) > len(shop.jobs):
            styles.append(Style(reading=BY_ARRIVAL, is_sticky=False))
        return styles

    def _try_out(self, styles: list[Style]) -> None:
        start, seconds = self._whole_start(), TRIALS_SHARE * self._pace.seconds / len(styles)
        for style in styles:
            self._explore(start, style, self._effort / 10, self._pace.within(seconds))

    def _next_style(self, styles: list[Style]) -> Style:
        """The most successful one, but now and then any, if there is time for many runs."""
        style = min(styles, key=lambda style: self._results.get(style, (inf,)))
        if self._is_short and self._results and self._random.random() < 0.25:
            style = self._random.choice(styles)
        return replace(style, by_turns=self._unnamed_runs > 2 and self._random.random() < 0.7)

    def _open_level(self) -> int:
        """The first level on which runs do not yet agree."""
        best = self._keeper.best
        if best is None or best.values[0] > 0:
            return 0
        last = len(self._keeper.problem.plant.objective)
        for level in range(1, last):
            is_agreed = self._reached[_leading(best.values, level)] > 1
            if best.values[level] != 0 and not (is_agreed and self._random.random() < 0.8):
                return level
        return last

    def _whole_start(self) -> Start:
        self._keeper.take_news()
        best = self._keeper.best
        if best and best.style.reading == BY_STEP:
            best = self._keeper.shared(WHOLE)
        return best.start if best else self._keeper.annealer().first

    def _explore(self, start: Start, style: Style, effort: float, pace: Pace) -> Found:
        free = with_free_crews if style.is_sticky else unpinned
        hot = HOT * 2 ** self._random.uniform(-0.5, 1.5) if self._is_short else HOT
        run = Run(style, self._open_level(), effort, hot, COLD)
        found = self._anneal(free(self._layout, start), run, pace)
        self._reached.update(_leading(found.values, end) for end in range(len(found.values)))
        style = replace(style, by_turns=False)
        self._results[style] = min(found.values, self._results.get(style, (inf,)))
        return found

    def _polish(self, found: Found, seconds: float) -> None:
        """With the true objective alone: as it is, then step by step, then level by level."""
        keeper, effort = self._keeper, POLISH_SHARE * self._effort

        def polished(found: Found, level: int, hot: float, **changes: bool) -> Found:
            width = found.style.width if self._batches > MANY_BATCHES else 0
            style = replace(found.style, is_sticky=True, guide=0.0, crew_moves=6, width=width)
            run = Run(replace(style, **changes), level, effort, hot)
            return self._anneal(found.start, run, self._pace.within(seconds))

        if keeper.unnamed:
            found, keeper.unnamed = keeper.unnamed, None
            self._unnamed_runs += 1
            found = polished(found, 1, WARM, by_turns=True)
        found = polished(found, self._open_level(), COLD)
        keeper.take_news()
        if keeper.reads_steps and (by_step := self._by_step(found)):
            polished(by_step, self._open_level(), WARM)
        if keeper.best and len(keeper.best.values) > 2:
            polished(keeper.best, self._random.randrange(2, len(keeper.best.values)), HOT)

    def _by_step(self, found: Found) -> Found | None:
        """The shared plan in order of time or, as often, this run's in its own order."""
        shared = self._keeper.shared(BY_STEP)
        is_usable = shared is not None and shared.values[0] == 0
        if found.style.reading != WHOLE or (is_usable and self._random.random() < 0.5):
            return shared
        style = replace(found.style, reading=BY_STEP, keeps_ties=True, width=0)
        return Found(found.values, expanded(self._layout, found.start), style)

    def _anneal(self, start: Start, run: Run, pace: Pace) -> Found:
        """Returns the best of the run's later part, which tells more of it than its start does."""
        keeper = self._keeper
        if pace.is_over:
            return Found((inf,), start, run.style)
        annealer = keeper.annealer(run.style.by_turns)
        annealer.go_to(start, run.style)
        annealer.aim_at(run.level)
        first, t0 = annealer.best_values, monotonic()
        is_early = run.hot > WARM and run.level <= 1
        for done, portion in pace.slices(run.effort):
            annealer.run(cooled(run.hot, run.cold, done), portion)
            if run.level == 0 and annealer.best_values[0] == 0:
                break
            is_due = keeper.is_offer_due and keeper.is_improved_by(annealer.best_values)
            if is_due or (is_early and done > 0.2):
                here, is_early = annealer.current(), is_early and done <= 0.2
                best = annealer.best()
                keeper.keep(best)
                annealer.go_to(here, run.style, None if done > 0.2 and not is_due else best)
                annealer.aim_at(run.level)
        annealer.current()
        found = annealer.best()
        if DEBUG:
            print(
                f"{monotonic() - t0:.2f}s L{run.level} T{run.hot:.3f}",
                {k: v for k, v in vars(run.style).items() if v != getattr(Style(), k)},
                [round(v, 1) for v in first],
                "->",
                [round(v, 1) for v in found.values],
            )
        keeper.keep(found)
        return found


def _values(found: Found) -> Values:
    return found.values


def _leading(values: Values, level: int) -> Values:
    return tuple(round(value, 6) for value in values[: level + 1])
