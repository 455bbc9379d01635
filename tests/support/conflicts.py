"""Holds prechecks and conflicts to the hourly brute force, and applies remedies as a user would."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from time import monotonic

import hfsdsl
from hfsdsl.api.checking import findings_on_demand
from hfsdsl.budget import Budget
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.infeasibility.relaxations import candidates, relaxed
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import find_any, plan
from hfsdsl.planning.portfolio.infeasible_subsets.proofs import is_refuted
from hfsdsl.planning.runtime.backend_runner import BackendRunner
from hfsdsl.planning.runtime.run import Run
from tests.support.agreement import assert_nothing_failed
from tests.support.plants.known_plants import SECONDS
from tests.support.reference.hourly.clock import Unsettled
from tests.support.reference.hourly.search import hourly_optimum


class Asking:
    """Trials that leave every question to one function."""

    def __init__(self, any_plan):
        self.any_plan = any_plan

    def is_refuted(self, plant, seconds):
        return False

    def has_right_batches(self, plant, plan):
        return True


def objections(plant):
    return [each for each in findings_on_demand(plant) if each.level != "note"]


def check_prechecks(case):
    """Neither they nor any part of the orders refute a plant that has a plan."""
    if case.best:
        assert not objections(case.plant), str(objections(case.plant)[0])
        budget = Budget(monotonic() + SECONDS)
        run = Run(Options("cpsat"), BackendRunner("cpsat", 0), budget, budget)
        assert not is_refuted(run, problem_of(case.plant), budget), f"refuted by {run.suspects}"


def check_conflict(case, solver="cpsat", time_limit=SECONDS):
    """The statements alone leave brute force no plan, and each remedy gives one."""
    if case.best or any(each.level == "error" for each in objections(case.plant)):
        return
    schedule = plan(case.plant, Options(solver, time_limit, threads=1, days="together"))
    assert_nothing_failed(schedule)
    if schedule.has_plan:  # off the whole hours
        return
    conflict = schedule.conflict
    assert conflict, f"unproven: {schedule.status}"
    others = candidates(case.plant).keys() - set(conflict.statements)
    with suppress(Unsettled):
        assert hourly_optimum(relaxed(case.plant, others)) is None, "not a conflict"
    check_remedies(case.text, conflict, time_limit)


def check_remedies(text, conflict, time_limit=SECONDS):
    for remedy in conflict.remedies:
        if "--batching best" in remedy:
            assert _has_plan(text, "best", time_limit), f"no plan after: {remedy}"
        elif not remedy.startswith(("Lifting just one", "Lifting it is not")):
            changed = applied(text, remedy, conflict.statements)
            assert _has_plan(changed, "fewest", time_limit), f"no plan after: {remedy}"


@cache
def _has_plan(text, batching, time_limit):
    options = Options("cpsat", time_limit, threads=1, days="together", batching=batching)
    return find_any(hfsdsl.loads(text), options).has_plan


def applied(text, remedy, statements):
    """The plant's text, changed just as the remedy's words say."""
    if every := re.match(r"Move every .* by (.*?)\.", remedy):
        return _all_later(text, every[1])
    if pool := re.match(r"Add `handover` to (\w+)", remedy):
        return re.sub(rf"(?m)^(operators {pool[1]}\b[^{{\n]*)", r"\1 handover ", text)
    if more := re.match(r"Have (.*) of (\w+) in the store at the start", remedy):
        return f"{text}\nstock {{ {more[2]} {more[1]} }}"
    line = int(re.search(r"\(\S+:(\d+)\)", remedy)[1])
    quote = re.search(r"`(.*?)` \(", remedy)
    span = next(s for s in statements if s.line == line and (not quote or s.text == quote[1]))
    lines = text.split("\n")
    before, after = lines[line - 1][: span.column - 1], lines[line - 1][span.column - 1 :]
    rest = "\n".join([after, *lines[line:]])
    return "\n".join([*lines[: line - 1], before + _changed(rest, span.text, remedy)])


def _changed(rest, clause, remedy):
    """`rest` is the text from the clause on."""
    if people := re.match(r"Add (\d+) operators?(?: working (.*))? to .* making (\d+)", remedy):
        if re.match(r"operators \w+ \d", rest):
            return re.sub(r" \d+", f" {people[3]}", rest, count=1)
        works = f" works {people[2].replace(' and', ',')}" if people[2] else ""
        new = "".join(f"\nNew{n}{works};" for n in range(int(people[1])))
        return rest.replace("{", "{" + new, 1)
    if remedy.startswith("Staff"):
        return re.sub(r"\{ operators [^}]*\}", "", rest, count=1)
    if remedy.startswith("Drop `transfer`"):
        return re.sub(r"transfer [^;}\n]*", "", rest, count=1)
    return _reworded(clause, remedy) + rest[len(clause) :]


def _reworded(clause, remedy):
    if remedy.startswith("Drop"):
        return ""
    if remedy.endswith("in the store from the start."):
        return re.sub(r" (from|in) .*", "", clause)
    if hours := re.match(r"Add (\D.*) to `works", remedy):
        return f"{clause}, {hours[1].replace(' and', ',')}"
    to = re.search(r"\).* (?:to|making) (?:every )?(.*?)(?:, since|\.$|\. Less)", remedy)[1]
    old = {
        "Move": r"(?:(?<=deadline )|(?<=until )|(?<=from )).*",
        "Lengthen": r"\d+ (h|min)",
        "Change": r"(?<=every ).*",
        "Raise": r"[\d.]+ (kg|t|L|pcs)",
        "Lower": r"\d+%",
        "Add": r"\d+$",
    }
    return re.sub(old[remedy.split()[0]], re.sub(r"minute (.*)", r"\1 min", to), clause, count=1)


def _all_later(text, by):
    units = {"h": "hours", "min": "minutes", "s": "seconds"}
    delay = timedelta(**{units[unit]: int(n) for n, unit in re.findall(r"(\d+) (\w+)", by)})
    moments = r"(deadline|until) (\d{4}-\S+ \d\d:\d\d)"
    return re.sub(moments, lambda m: f"{m[1]} {datetime.fromisoformat(m[2]) + delay}", text)
