"""Which annealing runs are made, in which style, and for how long.

Short trials of several styles come first. The best style then gets runs as long as the problem
can use or the time allows, and each result is polished level by level.
"""

from collections import Counter
from dataclasses import replace
from math import inf
from random import Random
from time import monotonic

from hfsdsl.search.annealer import Found, Style, Values
from hfsdsl.search.keeper import Keeper
from hfsdsl.search.kernels.shop import BY_ARRIVAL, BY_STEP, WHOLE
from hfsdsl.search.pace import Pace, cooled
from hfsdsl.search.starts import Start, unpinned, with_free_crews

HOT, WARM, COLD, FROZEN = 0.08, 0.025, 0.008, 0.001
EFFORT = 1500  # steps placed in a full run, for each step and each pair of batches
TRIALS_SHARE, RUN_SHARE = 0.15, 0.8  # of the time that is left
POLISH_SHARE = 0.08  # of a run
OFFER_PATIENCE = 20  # in a run, offers take a twentieth of the time at most
FEW_BATCHES, MANY_BATCHES = 24, 400
DEBUG = False


class Campaign:
    def __init__(self, keeper: Keeper, pace: Pace, seed: str) -> None:
        self.keeper, self.pace, self.random = keeper, pace, Random(seed)
        self.deadline = pace.deadline
        layout = keeper.annealer().layout
        self.batches = keeper.problem.batch_count
        self.levels = len(layout.shop.values)
        self.effort = EFFORT * max(self.batches, 4) ** 2 * len(layout.shop.steps)
        self.reached: Counter[Values] = Counter()  # how often runs ended on some leading values
        self.results: dict[Style, Values] = {}
        self.unnamed_runs = 0

    def run(self) -> None:
        self._begin()
        styles = self._styles()
        seconds = TRIALS_SHARE * self.pace.seconds / len(styles)
        for style in styles if self.batches > FEW_BATCHES // 2 else ():
            self._explore(style, self.effort / 10, seconds)
        while not self.pace.is_over:
            began = monotonic()
            found = self._explore(
                self._next_style(styles), self.effort, RUN_SHARE * self.pace.seconds
            )
            self._polish(found, max(POLISH_SHARE * (monotonic() - began), 0.01))

    def polish_shared(self) -> None:
        """Spends all the time on the best plan that anyone has."""
        self._begin()
        while not self.pace.is_over and self.keeper.best:
            self._polish(self.keeper.best, self.pace.seconds / 3)

    def _begin(self) -> None:
        """Takes the best start there is, and learns by how much moves change each level."""
        keeper, annealer = self.keeper, self.keeper.annealer()
        keeper.take_news()
        for found in keeper.readings_of(keeper.problem.previous) if keeper.problem.previous else ():
            keeper.keep(found)
        annealer.go_to(annealer.first, Style())
        keeper.keep(annealer.best())
        start = self._whole_start()
        annealer.go_to(start, Style())
        for _ in range(3):
            annealer.aim_at(1, screens=False)
            for _, effort in self.pace.slices(self.effort / 200, self.pace.seconds / 150):
                annealer.run(WARM, effort)
            annealer.rescale()
        keeper.keep(annealer.best())

    def _styles(self) -> list[Style]:
        shop = self.keeper.annealer().layout.shop
        plain = Style()
        styles = [plain, replace(plain, guide=0.0)] if self.batches <= MANY_BATCHES else []
        if self.batches > FEW_BATCHES and not shop.requirements:
            styles += [replace(plain, width=20), replace(plain, width=40, thrift=0.5)]
        if len(shop.steps) > len(shop.jobs):
            styles.append(replace(plain, reading=BY_ARRIVAL, is_sticky=False))
        if self.keeper.annealer().has_crew_sizes:
            styles.append(replace(styles[-2 if len(styles) > 1 else 0], is_generous=True))
        return styles or [plain]

    def _next_style(self, styles: list[Style]) -> Style:
        """The most successful one, but any if there is time for many runs."""
        is_short = self.effort < self.pace.speed * self.pace.seconds / 4
        style = min(styles, key=lambda style: self.results.get(style, (inf,)))
        if is_short and self.random.random() < 0.4:
            style = self.random.choice(styles)
        return replace(style, by_turns=self.unnamed_runs > 2 and self.random.random() < 0.7)

    def _open_level(self) -> int:
        """The first level on which runs do not yet agree."""
        best = self.keeper.best
        if best is None or best.values[0] > 0:
            return 0
        last = len(self.keeper.problem.plant.objective)
        for level in range(1, last):
            is_settled = best.values[level] == 0 or self.reached[_rounded(best.values, level)] > 1
            if not is_settled or (best.values[level] != 0 and self.random.random() < 0.2):
                return level
        return last

    def _whole_start(self) -> Start:
        best = self.keeper.best
        if best and best.style.reading == BY_STEP:
            best = self.keeper.shared(WHOLE)
        return best.start if best else self.keeper.annealer().first

    def _explore(self, style: Style, effort: float, seconds: float) -> Found:
        self.keeper.take_news()
        level, start = self._open_level(), self._whole_start()
        layout = self.keeper.annealer().layout
        start = with_free_crews(layout, start) if style.is_sticky else unpinned(layout, start)
        hot = HOT * (
            2 ** self.random.uniform(-1, 1.5) if effort < self.pace.speed * seconds / 3 else 1
        )
        found = self._anneal(start, style, level, hot, COLD, effort, seconds)
        self.reached.update(_rounded(found.values, level) for level in range(1, self.levels))
        style = replace(style, by_turns=False)
        self.results[style] = min(found.values, self.results.get(style, (inf,)))
        return found

    def _polish(self, found: Found, seconds: float) -> None:
        """With the true objective alone: its levels in turn, then step by step."""
        keeper, effort = self.keeper, POLISH_SHARE * self.effort
        if keeper.unnamed:
            found, keeper.unnamed = keeper.unnamed, None
            self.unnamed_runs += 1
            style = replace(found.style, by_turns=True)
            found = self._anneal(found.start, style, 1, WARM, FROZEN, effort, seconds)
        width = found.style.width if self.batches > MANY_BATCHES else 0
        style = replace(found.style, is_sticky=True, guide=0.0, width=width)
        if found.style.reading != BY_STEP:
            start = with_free_crews(keeper.annealer().layout, found.start)
            generous = replace(style, is_generous=True)
            other = self._anneal(start, generous, 1, COLD, FROZEN, effort, seconds)
            found = self._anneal(found.start, style, 1, COLD, FROZEN, effort, seconds / 2)
            found = min(found, other, key=lambda each: each.values)
        keeper.take_news()
        by_step = keeper.shared(BY_STEP) if keeper.reads_steps else None
        if by_step:
            style = replace(by_step.style, guide=self.random.choice((0.0, 1.0)))
            self._anneal(
                by_step.start, style, self._open_level(), WARM, FROZEN, 2 * effort, seconds
            )
        for level in range(2, self.levels if keeper.best else 0):
            assert keeper.best is not None
            style = replace(keeper.best.style, is_sticky=True, guide=0.0, width=0)
            self._anneal(keeper.best.start, style, level, HOT, FROZEN, effort, seconds / 2)

    def _anneal(
        self,
        start: Start,
        style: Style,
        level: int,
        hot: float,
        cold: float,
        effort: float,
        seconds: float,
    ) -> Found:
        keeper, pace = self.keeper, self.pace
        if pace.is_over:
            return Found((inf,), start, style)
        annealer = keeper.annealer(style.by_turns)
        annealer.go_to(start, style)
        annealer.aim_at(level)
        found, offered_at = annealer.best(), monotonic()
        first = found.values
        t0 = offered_at
        for done, portion in pace.slices(effort, seconds):
            annealer.run(cooled(hot, cold, done), portion)
            if level == 0 and annealer.best_values[0] == 0:
                break
            is_due = monotonic() - offered_at > max(OFFER_PATIENCE * keeper.offer_seconds, 0.5)
            if is_due and keeper.is_improved_by(annealer.best_values):
                here = annealer.current()
                found = min(found, annealer.best(), key=lambda each: each.values)
                self._keep(found)
                annealer.go_to(here, style)
                annealer.aim_at(level)
                offered_at = monotonic()
        annealer.current()
        found = min(found, annealer.best(), key=lambda each: each.values)
        if DEBUG:
            print(
                f"{monotonic() - t0:.2f}s L{level} T{hot:.3f}",
                {k: v for k, v in vars(style).items() if v != getattr(Style(), k)},
                [round(v, 1) for v in first],
                "->",
                [round(v, 1) for v in found.values],
            )
        self._keep(found)
        return found

    def _keep(self, found: Found) -> None:
        """The search ends early enough for a last offer, but a slow one is not made once stopped."""
        if not (self.pace.stop.is_set() and self.keeper.offer_seconds > 0.05):
            self.keeper.keep(found)
        self.pace.deadline = self.deadline - 1.5 * self.keeper.offer_seconds


def _rounded(values: Values, level: int) -> Values:
    return tuple(round(value, 6) for value in values[: level + 1])
