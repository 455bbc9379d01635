"""Seeded plants of 20 to 200 batches with nested recipes, tight stock and shared batches.

`python -m tests.support.plants.material_plants 7` prints the plant of seed 7.
"""

import math
import sys
from contextlib import suppress
from datetime import datetime, timedelta
from random import Random

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from tests.support.plants.hourly.draw import block
from tests.support.plants.large_plants import FEWEST_BATCHES, MOST_BATCHES

RULES = (
    *("room", "keeps", "held", "in unit", "deliveries", "yield", "share", "after"),
    *("from", "deadline", "pins", "fill", "sizes", "shifts", "unattended", "down"),
    *("crews", "tools", "cleaning", "links", "days", "drawn later"),
)
START = datetime(2026, 3, 2, 6)


class MaterialPlantWriter:
    """Products are made from intermediates, and those from others, level by level."""

    def __init__(self, random, rules):
        self.random, self.pick, self.rules = random, random.choice, rules
        widths = [self.pick((1, 2, 2)) for _ in range(self.pick((1, 1, 2, 3)))]
        self.levels = [[f"I{n}{k}" for k in "ab"[:width]] for n, width in enumerate(widths)]
        self.levels.append(["A", "B", "C", "D"][: self.pick((2, 3, 4))])
        self.products = [product for level in self.levels for product in level]
        self.sizes = [self.pick((600, 1200, 1200, 2400)) for _ in widths] + [600]
        self.tanks, self.orders = {}, self.pick((8, 12, 24))

    def uses(self, rule, chance=0.6):
        return rule in self.rules and self.random.random() < chance

    def moment(self, hours, form="%Y-%m-%d %H:%M"):
        return (START + timedelta(hours=hours)).strftime(form)

    def text(self):
        lines = [
            f"products {', '.join(self.products)}",
            "materials Salt",
            f"start {self.moment(0)}",
        ]
        lines += ["shift early Mon-Sat 06:00-14:00", "shift late Mon-Fri 14:00-22:00"] * (
            "shifts" in self.rules
        )
        lines += ["operators staff 3"] * ("crews" in self.rules)
        lines += ["tools bins 4"] * ("tools" in self.rules)
        lines += ["share batches"] * ("share" in self.rules)
        lines += [
            f"yield {self.pick((90, 97))}% for {p}" for p in self.products if self.uses("yield")
        ]
        lines += [stage for level in range(len(self.levels)) for stage in self._stages(level)]
        lines += [*self._recipes(), block("stock", self._stock()), *self._demand()]
        objective = self.pick(("makespan", "tardiness then makespan", "makespan then surplus"))
        return "\n".join([*lines, f"minimize {objective}", ""])

    def _stages(self, level):
        others = ", ".join(p for p in self.products if p not in self.levels[level])
        count, size = self.pick((1, 2)), self.sizes[level]
        for place in range(count):
            name, lines = f"s{level}{place}", [f"skip {others}"]
            units = [f"U{level}{place}{n}" for n in range(self.pick((1, 2, 2, 3)))]
            if place < count - 1:
                links = ("hold until next starts", "transfer 15 min", "wait at most 2 h")
                lines += [self.pick(links)] * self.uses("links")
            elif level < len(self.levels) - 1 and self.uses("held"):
                lines.append("hold until drawn")
                needed = len(self.levels[level]) + math.ceil(self.sizes[level + 1] / size)
                units = [f"T{level}{n}" for n in range(needed + self.pick((-1, 0, 1)))]
                self.tanks.update(zip(self.levels[level], units, strict=False))
            lines += ["needs 1 of bins"] * self.uses("tools")
            lines += [f"setup {self.pick((0, 20, 60))} min", "repeat setup 0%"]
            for unit in units:
                lines.append(f"equipment {unit} {{ {'; '.join(self._unit(unit, size, place))} }}")
            yield block(f"stage {name}", lines)

    def _unit(self, name, size, place):
        yield f"time {self.pick((30, 45, 60, 120))} min"
        if place == 0:
            is_small = name[0] == "U" and name[-1] != "0" and self.uses("sizes", 0.3)
            yield f"capacity {size // 2 if is_small else size} kg"
            yield from ["fill 40%..100%"] * self.uses("fill", 0.8)
        yield from ["unattended"] * ("shifts" in self.rules and self.uses("unattended", 0.4))
        yield from ["crew 1 of staff"] * self.uses("crews", 0.5)
        yield from ["clean 1 h every 5 batches"] * self.uses("cleaning", 0.4)
        if self.uses("down", 0.3):
            hour = self.random.randint(2, 60)
            yield f"down {self.moment(hour)}..{self.moment(hour + 3)}"

    def _recipes(self):
        yield f"recipe {self.levels[0][0]} {{ Salt 1 kg }}"
        for level in range(1, len(self.levels)):
            for product in self.levels[level]:
                parts = self.levels[level - 1]
                parts = parts if self.random.random() < 0.15 else [self.pick(parts)]
                share = self.pick((100, 100, 50, 80)) // len(parts)
                where = f" at s{level}0" * self.uses("drawn later")
                yield block(f"recipe {product}", [f"{part} {share}%{where}" for part in parts])

    def _stock(self):
        is_late = "deliveries" in self.rules
        yield f"Salt {3 if is_late else 500} kg"
        yield from [f"Salt 500 kg from {self.moment(self.pick((20, 50)))}"] * is_late
        for level, items in enumerate(self.levels[:-1]):
            size, draw = self.sizes[level : level + 2]
            for item in items:
                if item in self.tanks and self.uses("in unit"):
                    yield f"{item} {size // 2} kg in {self.tanks[item]}"
                elif self.uses("deliveries", 0.4):
                    yield f"{item} {size // 2} kg from {self.moment(self.pick((0, 5, 30)))}"
                if self.uses("room"):
                    yield f"{item} at most {max(size, draw) * self.pick((1, 1, 2, 3))} kg"
                if self.uses("keeps"):
                    hours = self.pick((8, 12, 24, 48)) + 48 * ("shifts" in self.rules)
                    yield f"{item} keeps {hours} h"

    def _demand(self):
        orders = [" ".join(self._order(number)) for number in range(self.orders)]
        if "days" in self.rules:
            yield block(f"demand {self.moment(0, '%Y-%m-%d')}", orders[: self.orders // 2])
            yield block(f"demand {self.moment(24, '%Y-%m-%d')}", orders[self.orders // 2 :])
        else:
            yield block("demand", orders)
        if "pins" in self.rules:
            yield f'pin "O1" on U{len(self.levels) - 1}00'
            yield f'pin "O{self.orders - 1}" at {self.moment(self.pick((50, 74)))}'

    def _order(self, number):
        hour = 96 * number // self.orders
        product, kg = self.pick(self.levels[-1]), self.pick((250, 600, 1000, 1200, 1800))
        yield f'{product} {kg} kg as "O{number}"'
        yield from [f"from {self.moment(hour)}"] * (hour < 80 and self.uses("from", 0.4))
        yield f"due {self.moment(hour + self.pick((8, 16, 30)))} weight {self.pick((1, 1, 3))}"
        yield from [f"deadline {self.moment(3 * hour + 120)}"] * self.uses("deadline")
        if 0 < number < self.orders - 1 and self.uses("after", 0.3):
            yield f'after "O{self.random.randrange(number)}"'


def material_plant(seed):
    """Its text, its plant and its batching. Seeds in a row take turns to make sure of each rule."""
    random = Random(seed)
    share, batching = random.choice((0.15, 0.3, 0.5)), random.choice(("fewest", "fewest", "best"))
    while True:
        rules = {rule for rule in RULES if random.random() < share} | {RULES[seed % len(RULES)]}
        text = MaterialPlantWriter(random, rules).text()
        with suppress(hfsdsl.PlantError):
            plant = hfsdsl.loads(text)
            if FEWEST_BATCHES <= problem_of(plant, batching).batch_count <= MOST_BATCHES:
                return text, plant, batching


if __name__ == "__main__":
    print(material_plant(int(sys.argv[1]))[0], end="")
