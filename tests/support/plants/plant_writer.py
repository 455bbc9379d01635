"""Writes a random plant with a given choice of the language's rules, one statement to a line."""

from textwrap import indent

RULES = (
    *("optional", "hold", "skip", "connect", "accepts", "masses", "fill", "odd times"),
    *("setups", "pair setups", "repeat", "last", "setup crew"),
    *("crews", "crew range", "named", "balanced", "two pools", "roster"),
    *("opening", "down", "wait at least", "wait at most", "shifts", "within shift", "closed"),
    *("from", "due", "deadline", "days", "objective", "levels", "require"),
)
NEEDS = {
    "fill": "masses",
    "repeat": "setups",
    "last": "setups",
    "setup crew": "setups",
    "crew range": "crews",
    "named": "crews",
    "balanced": "crews",
    "two pools": "crews",
    "roster": "crews",
    "within shift": "shifts",
    "closed": "shifts",
}
DATES = ("2026-03-02", "2026-03-03", "2026-03-04")


class PlantWriter:
    def __init__(self, random, rules):
        self.random, self.pick = random, random.choice
        self.rules = set(rules) | {NEEDS[rule] for rule in rules if rule in NEEDS}
        if "roster" in rules:
            self.rules.add("shifts")
        self.products = ["A", "B", "C"][: self.pick((2, 3, 3))]
        self.stages = ["mixing", "storage", "packing"][: self.pick((1, 2, 2, 2, 3, 3))]
        self.units = {
            stage: [f"{stage[0].upper()}{number}" for number in (1, 2)[: self.pick((1, 2))]]
            for stage in self.stages
        }
        self.pools = ["staff", "extras"] if "two pools" in rules else ["staff"]

    def text(self):
        lines = [f"products {', '.join(self.products)}", *self._calendar()]
        if self.rules & {"crews", "setup crew"}:
            people = {"staff": ("Ana", "Bo", "Cy"), "extras": ("Bo", "Di")}
            lines += [self.pool(name, people[name]) for name in self.pools]
        lines += [*map(self._stage, self.stages), *self._connections(), *self._demand()]
        return "\n".join([*lines, *self._objective(), *self._requirements()]) + "\n"

    def maybe(self, chance=0.5):
        return self.random.random() < chance

    def uses(self, rule, chance=0.5):
        return rule in self.rules and self.maybe(chance)

    def minutes(self, least, most):
        """In quarters of an hour, so that times often meet exactly."""
        odd = self.pick((0, 1, 7, 0.5)) if "odd times" in self.rules else 0
        return f"{15 * self.random.randint(least, most) + odd} min"

    @staticmethod
    def block(head, lines):
        return f"{head} {{\n{indent(chr(10).join(lines), '  ')}\n}}"

    def pool(self, name, people):
        people = people[: self.pick((1, 2, 2, 3, 3))]
        balanced = " balanced" * self.uses("balanced", 0.8)
        if "named" not in self.rules:
            return f"operators {name} {len(people)}{balanced}"
        # Someone who is in two pools has one set of hours.
        hours = {
            person: self.pick(("", f" from {self.minutes(1, 16)}", f" until {self.minutes(6, 30)}"))
            for person in people
            if person != "Bo"
        }
        members = "; ".join(person + hours.get(person, "") for person in people)
        return f"operators {name}{balanced} {{ {members} }}"

    def state(self):
        if self.uses("last"):
            yield f"last {self.pick(self.products)}"
        if self.uses("opening", 0.3):
            yield f"available from {self.minutes(1, 8)}"
        if self.uses("opening", 0.3):
            yield f"available until {self.minutes(12, 40)}"
        for _ in range(self.uses("down") + self.uses("down", 0.2)):
            yield f"down {self._window()}"

    def _window(self):
        if "shifts" in self.rules and self.maybe(0.3):
            return f"{DATES[0]} {self.pick(('10:00', '21:00'))}..{DATES[0]} 22:00"
        start = 15 * self.random.randint(0, 16)
        return f"{start} min..{start + 15 * self.random.randint(1, 6)} min"

    def _calendar(self):
        if self.rules & {"shifts", "days"}:
            yield f"start {DATES[0]} 08:00"
        if "shifts" not in self.rules:
            return
        days = self.pick(("", "Mon-Fri ", "Mon, Wed, Thu "))
        pause = self.pick(("", " { break 09:30-10:00 }", " { break 10:00-10:15 }"))
        yield f"shift early {days}08:00-12:00{pause}"
        if "roster" in self.rules or self.maybe(0.4):
            roster = " { operators staff 1 }" * ("roster" in self.rules)
            hours = self.pick(("12:00-15:00", "13:00-16:00", "22:00-02:00"))
            yield f"shift late {days}{hours}{roster}"
        if "closed" in self.rules:
            yield f"closed {self.pick(DATES[1:])}"

    def _stage(self, name):
        lines = []
        if name != self.stages[-1]:
            if self.uses("hold", 0.8):
                lines.append(f"hold until next {self.pick(('starts', 'ends'))}")
            least = self.pick((15, 30, 60, 600)) if self.uses("wait at least", 0.7) else 0
            if least:
                lines.append(f"wait at least {least} min{self._for_some()}")
            if self.uses("wait at most", 0.7):
                lines.append(f"wait at most {least + self.pick((0, 15, 60))} min{self._for_some()}")
        if len(self.stages) > 1 and self.uses("skip", 0.4):
            lines.append(f"skip {self.pick(self.products)}")
        if self.uses("within shift", 0.7):
            lines.append("within shift")
        if self.uses("repeat"):
            lines.append(f"repeat setup {self.pick((0, 10, 50))}%")
        lines += [self.block(f"equipment {unit}", self._unit(name)) for unit in self.units[name]]
        is_optional = name != self.stages[len(self.stages) == 2] and self.uses("optional", 0.7)
        return self.block(f"stage {name}{' optional' * is_optional}", lines)

    def _for_some(self):
        return f" for {self.pick(self.products)}" if self.maybe(0.3) else ""

    def _unit(self, stage):
        is_ranged = self.uses("crew range")
        extra = " - 5 min/operator" * is_ranged
        if self.uses("masses", 0.4):
            extra += f" + {self.pick((1, 2.5, 0.33))} min/kg"
        yield f"time {self.minutes(1, 6)}{extra}"
        if self.maybe(0.7):
            yield f"time {self.minutes(1, 8)}{extra} for {self.pick(self.products)}"
        if len(self.units[stage]) > 1 and self.uses("accepts"):
            yield f"accepts all except {self.pick(self.products)}"
        if "masses" in self.rules and (stage == self.stages[0] or self.maybe(0.4)):
            yield f"capacity {self.pick((3, 4, 4.5, 6, 6))} kg"
            if stage == self.stages[0] and self.uses("fill", 0.7):
                yield f"fill {self.pick((50, 60))}%..{self.pick((80, 100, 100))}%"
        if is_ranged or self.uses("crews", 0.7):
            yield f"crew {'1..2' if is_ranged else self.pick('11112')} of {self.pick(self.pools)}"
        yield from self._setups()
        yield from self.state()

    def _setups(self):
        if self.uses("setups", 0.8):
            yield f"setup {self.minutes(1, 3)}"
            if self.uses("setup crew", 0.8):
                yield f"setup crew 1 of {self.pick(self.pools)}"
            if self.maybe():
                side = self.pick(("after", "before"))
                yield f"setup {self.minutes(0, 4)} {side} {self.pick(self.products)}"
        for first in self.products:
            if self.uses("pair setups"):
                yield f"setup {self.minutes(0, 8)} from {first} to {self.pick(self.products)}"

    def _connections(self):
        for place, stage in enumerate(self.stages[:-1]):
            later = [unit for other in self.stages[place + 1 :] for unit in self.units[other]]
            for unit in self.units[stage] if self.uses("connect", 0.7) else ():
                if targets := [other for other in later if self.maybe(0.7)]:
                    yield f"connect {unit} -> {', '.join(targets)}"

    def _demand(self):
        made = [*self.products, *self.random.sample(self.products, self.pick((0, 0, 1)))]
        if "days" not in self.rules:
            yield self.block("demand", map(self._order, made))
            return
        first = self.random.randint(1, len(made) - 1)
        yield self.block(f"demand {DATES[0]}", map(self._order, made[:first]))
        yield self.block(f"demand {DATES[1]}", map(self._order, made[first:]))

    def _order(self, product):
        in_mass = self.uses("masses", 0.85)
        amount = f"{self.random.randint(2, 10)} kg" if in_mass else f"{self.pick('112')} batches"
        words = [product, amount]
        if self.uses("from"):
            words.append(f"from {self.minutes(1, 10)}")
        if self.uses("due", 0.7):
            words.append(f"due {self.minutes(2, 20)} weight {self.pick((1, 1, 3, 0.5))}")
        if self.uses("deadline"):
            words.append(f"deadline {self.minutes(11, 30)}")
        return " ".join(words)

    def _selection(self):
        stage = self.pick(self.stages)
        return self.pick((stage, stage, self.pick(self.units[stage]), self.pick(self.products)))

    def _term(self):
        event = self.pick(("start", "end", "end", "release"))
        timed = f"{self.pick(('sum', 'max'))}({event}[{self._selection()}])"
        counted = f"count(steps[{self._selection()}])"
        plain = ("makespan", "tardiness", "setups", "labour", "batches", "surplus")
        return self.pick((timed, timed, timed, counted, *plain))

    def _objective(self):
        levels = [self._term() for _ in range(self.pick((2, 3)) * ("levels" in self.rules))]
        if "objective" in self.rules:
            levels[:1] = [f"{self._term()} + {self.pick((1, 2, 0.1, 0.001))} * {self._term()}"]
        if levels:
            yield f"minimize {' then '.join(levels)}"

    def _requirements(self):
        stage, (one, other) = self.pick(self.stages), self.random.sample(self.products, 2)
        forms = (
            f"max(end[{stage}, {one}]) <= min(start[{stage}, {other}])",
            f"max(release[{one}]) + {self.minutes(0, 2)} <= min(end[{other}])",
            f"min(start[{self._selection()}]) >= {self.minutes(1, 8)}",
            f"max(end[{self._selection()}]) <= {self.minutes(8, 24)}",
            f"sum(end[{self._selection()}]) <= {self.minutes(20, 70)}",
            f"count(steps[{self._selection()}]) {self.pick(('<=', '>=', '=='))} {self.pick('123')}",
            f"setups <= {self.minutes(0, 8)}",
            f"labour <= {self.random.randint(200, 600)}",
        )
        for form in self.random.sample(forms, self.pick((1, 1, 2)) * ("require" in self.rules)):
            yield f"require {form}"
