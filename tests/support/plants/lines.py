"""Made-up shops of separate lines, which work out their own best order of jobs."""

from itertools import combinations_with_replacement, permutations
from random import Random

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of

NO_WAIT, BLOCKS = "wait at most 0 min", "hold until next starts"
FLOW_TIME, EARLINESS = "sum(end[last_stage])", "-sum(end)"


class Shop:
    """Unlike lines with pair setups, of which all but the first refuse the first job."""

    def __init__(self, jobs, stages, lines=1, goal="makespan", rule="", dates=()):
        random = Random(f"{jobs} {stages} {lines} {goal}")
        self.jobs, self.stages, self.lines = range(jobs), range(stages), range(lines)
        self.goal, self.rule, span = goal, rule, 15 * (jobs // lines + stages)
        units = [(line, stage) for line in self.lines for stage in self.stages]
        self.times = {unit: [random.randint(1, 30) for _ in self.jobs] for unit in units}
        pairs = list(permutations(self.jobs[:6], 2))
        self.setups = {unit: {pair: random.randint(0, 9) for pair in pairs} for unit in units}
        ranges = {"due": (9, span), "from": (0, span // 2)}
        ranges["deadline"] = (span + span // 4, 2 * span)
        self.dates = [{word: random.randint(*ranges[word]) for word in dates} for _ in self.jobs]
        self.weights = [random.randint(1, 3) if "due" in dates else 1 for _ in self.jobs]

    def problem(self, more=""):
        text = [f"products {', '.join(f'J{job}' for job in self.jobs)}", "operators staff 2"]
        for stage in self.stages:
            is_last = stage == self.stages[-1]
            text += ["stage last_stage {"] if is_last else [f"stage S{stage} {{", self.rule]
            for line in self.lines:
                times, setups = self.times[line, stage], self.setups[line, stage]
                text += [f"equipment M{line}_{stage} {{"]
                text += [f"time {times[job]} min for J{job}" for job in self.jobs[line > 0 :]]
                text += [f"setup {n} min from J{a} to J{b}" for (a, b), n in setups.items()]
                text += ["}"]
            text += ["}"]
        for line, stage in self.times:
            text += [f"connect M{line}_{stage - 1} -> M{line}_{stage}"] if stage else []
        text.append("demand {")
        for job, dates in enumerate(self.dates):
            weight = f" weight {self.weights[job]}" if "due" in dates else ""
            when = "".join(f" {word} {minutes} min" for word, minutes in dates.items())
            text.append(f"J{job} 1 batch{when}{weight}")
        return problem_of(hfsdsl.loads("\n".join([*text, "}", f"minimize {self.goal}", more])))

    def optimum(self):
        """Over all ways to share the jobs among the lines and to order them."""
        values = []
        for order in permutations(self.jobs):
            for cuts in combinations_with_replacement(range(len(order) + 1), len(self.lines) - 1):
                parts = [order[a:b] for a, b in zip((0, *cuts), (*cuts, None), strict=True)]
                values += [self.value(parts)] if 0 in parts[0] else []
        return min(value for value in values if value is not None)

    def value(self, parts):
        timed = self.latest_ends if self.goal == EARLINESS else self.earliest_ends
        ends = {job: end for line, part in enumerate(parts) for job, end in timed(line, part)}
        if any(end is None or end > self.dates[j].get("deadline", end) for j, end in ends.items()):
            return None
        if self.goal == "tardiness":
            return sum(self.weights[j] * max(e - self.dates[j]["due"], 0) for j, e in ends.items())
        total = sum(ends.values())
        return {"makespan": max(ends.values()), FLOW_TIME: total, EARLINESS: -total}[self.goal]

    def earliest_ends(self, line, order):
        free = [0] * len(self.stages)
        for before, job in zip((None, *order), order, strict=False):
            times = [self.times[line, stage][job] for stage in self.stages]
            ready = [free[s] + self.setups[line, s].get((before, job), 0) for s in self.stages]
            end = self.dates[job].get("from", 0)
            if self.rule == NO_WAIT:
                end = max(end, *(ready[stage] - sum(times[:stage]) for stage in self.stages))
            for stage in self.stages:
                start = max(end, ready[stage])
                end = free[stage] = start + times[stage]
                if stage and self.rule == BLOCKS:
                    free[stage - 1] = start
            yield job, end

    def latest_ends(self, line, order):
        start, after = float("inf"), None
        for job in reversed(order):
            setup = self.setups[line, 0].get((job, after), 0)
            end = min(start - setup, self.dates[job]["deadline"])
            start, after = end - self.times[line, 0][job], job
            yield job, end if start >= self.dates[job].get("from", 0) else None
