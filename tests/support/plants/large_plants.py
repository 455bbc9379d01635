"""Seeded plants of 20 to 200 batches, with every rule, every term and either sign.

A rule joins them by being in `plant_writer.RULES`, and a term by being in `PlantWriter._term`.
`python -m tests.support.plants.large_plants 7` prints the plant of seed 7.
"""

import sys
from contextlib import suppress
from random import Random

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from tests.support.plants.plant_writer import RULES, PlantWriter
from tests.support.reference.batch_choices import batch_sets

FEWEST_BATCHES, MOST_BATCHES = 20, 200
FAR = 20  # quarters of an hour; a time that may be so late is a date, not a duration
EVENTS = ("start", "end", "release")
WEIGHTS = (1, 1, 2, 0.001, 1000)


class LargePlantWriter(PlantWriter):
    """Orders are repeated, and dates are put off to match."""

    def __init__(self, random, rules):
        super().__init__(random, rules)
        self.repeats = self.pick((6, 8, 12, 20, 40))
        self.stretch = self.repeats * self.pick((1, 4, 4))
        # Delay may be rewarded only where something limits it.
        self.rewards_delay = self.maybe()

    def minutes(self, least, most):
        stretch = self.stretch if most >= FAR else 1
        return super().minutes(least * stretch, most * stretch)

    def _order(self, product):
        return "\n".join(self._one_order(product) for _ in range(self.repeats))

    def _one_order(self, product):
        order = super()._order(product)
        needs_deadline = self.rewards_delay and "deadline" not in order
        return f"{order} deadline {self.minutes(11, 30)}" if needs_deadline else order

    def _objective(self):
        levels = [self._sum() for _ in range(self.pick((1, 1, 2, 3)))]
        if self.rewards_delay:
            levels[0] = f"- sum({self.pick(EVENTS)}) {levels[0] * self.maybe()}"
        yield f"minimize {' then '.join(level.removeprefix('+ ') for level in levels)}"

    def _sum(self):
        signs = self.random.choices("+-", k=self.pick((1, 2)))
        return " ".join(f"{sign} {self.pick(WEIGHTS)} * {self._term()}" for sign in signs)

    def _term(self):
        earliest = f"min({self.pick(EVENTS)}[{self._selection()}])"
        rare = self.pick((earliest, "earliness", f"waiting[{self._selection()}]"))
        return rare if self.maybe(0.25) else super()._term()


def large_plant(seed):
    """Its text and its problem. Seeds in a row take turns to make sure of each rule."""
    random = Random(seed)
    share, batching = random.choice((0.1, 0.3, 0.5)), random.choice(("fewest", "best"))
    while True:
        rules = {rule for rule in RULES if random.random() < share} | {RULES[seed % len(RULES)]}
        text = LargePlantWriter(random, rules).text()
        with suppress(hfsdsl.PlantError):
            plant = hfsdsl.loads(text)
            if not all(batch_sets(plant, order, "fewest") for order in plant.orders):
                continue
            problem = problem_of(plant, batching)
            if FEWEST_BATCHES <= problem.batch_count <= MOST_BATCHES:
                return text, problem


if __name__ == "__main__":
    print(large_plant(int(sys.argv[1]))[0], end="")
