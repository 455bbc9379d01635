"""The rules that an hourly plant may use, and the random choices that all its parts share."""

from datetime import datetime, timedelta

# A rule that is a `Feature` has that feature's name.
FAMILIES = {
    "routes": "optional_stages skips connections fill minimum_amounts loads",
    "links": "holds least_lags most_lags transfers overlaps",
    "equipment": "setups forbidden_setups cleaning tools",
    "hours": "pauses own_hours unit_pauses unattended within_shift opening_times closing_times"
    " downtime weekly_downtime time_zone overtime",
    "duties": "crews setup_crews partial_duties handover balance arrivals departures rosters"
    " personal_hours",
    "orders": "release_dates due_dates deadlines precedences pins requirements days",
    "terms": "waiting earliness levels",
    "materials": "yields shared_batches recipes storage_limits shelf_life holds_until_drawn",
}
FAMILIES = {family: rules.split() for family, rules in FAMILIES.items()}
RULES = [rule for rules in FAMILIES.values() for rule in rules]

# What a rule needs in order to make a difference.
NEEDS = {
    "pauses": "own_hours unattended within_shift time_zone overtime rosters",
    "crews": "partial_duties handover balance arrivals departures rosters personal_hours",
    "personal_hours": "handover",
    "setups": "setup_crews",
    "due_dates": "earliness",
    "recipes": "storage_limits shelf_life holds_until_drawn",
    "amounts": "fill minimum_amounts loads yields shared_batches recipes",
    "links": "optional_stages skips connections holds least_lags most_lags transfers overlaps"
    " waiting",
}
# The second and the third are the eves of the changes to and from summer time in Berlin.
STARTS = (datetime(2026, 3, 2, 8), datetime(2026, 3, 28, 23), datetime(2026, 10, 24, 23))


class Draw:
    """One random plant's rules and shape. Its hours count from the plan's start."""

    def __init__(self, random, rules):
        self.random, self.pick, self.rules = random, random.choice, set(rules)
        for needed, by in NEEDS.items():
            if self.rules & set(by.split()):
                self.rules.add(needed)
        self.start = self.pick(STARTS[1:]) if self.has("time_zone") else STARTS[0]
        depth = self.pick((2, 2, 2, 3) if self.has("links") else (1, 1, 2, 2, 2, 3))
        self.stages = ["mixing", "curing", "packing"][:depth]
        self.batches = self.pick({1: (3, 4), 2: (2, 3, 3), 3: (2,)}[depth])
        self.products = ["A", "B"]
        if self.has("recipes"):
            self.stages = ["brewing", *self.stages[:2]]
            self.batches = self.pick((2, 2, 3) if depth == 1 else (2,))
        self.units = {
            stage: [f"{stage[0].upper()}{number}" for number in (1, 2)[: self.pick((1, 1, 2))]]
            for stage in self.stages
        }
        self.pools = ["staff", "lab"][: 1 + self.uses("partial_duties")]

    def has(self, *rules):
        return not self.rules.isdisjoint(rules)

    def maybe(self, chance=0.5):
        return self.random.random() < chance

    def uses(self, rule, chance=0.5):
        return rule in self.rules and self.maybe(chance)

    def hour(self, least=0, most=8):
        """With shifts, it is sometimes on the second day."""
        return self.random.randint(least, most) + 24 * self.uses("pauses", 0.25)

    def moment(self, hour, form="%Y-%m-%d %H:%M"):
        return (self.start + timedelta(hours=hour)).strftime(form)

    def times_of_day(self, first, last, between="-"):
        return between.join(self.moment(hour, "%H:%M") for hour in (first, last))

    def window(self, is_weekly=False):
        first = self.hour(0, 6)
        last = first + self.pick((1, 1, 2, 3))
        if is_weekly:
            days = self.pick(("", self.moment(first, "%a ")))
            return f"every {days}{self.times_of_day(first, last, '..')}"
        return f"{self.moment(first)}..{self.moment(last)}"

    def for_some(self):
        return f" for {self.pick(self.products)}" if self.maybe(0.25) else ""


def block(head, lines):
    return f"{head} {{\n" + "".join(f"  {line}\n" for line in lines) + "}"
