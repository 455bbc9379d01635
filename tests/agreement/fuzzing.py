"""Holds hfsdsl to the hourly brute force on many plants, and shrinks each disagreement.

python -m tests.agreement.fuzzing 0-200 --rules duties,cleaning --checks model,search
"""

import argparse
import re
import traceback
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path

import hfsdsl
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import refuse_unplannable
from tests.support import agreement, conflicts
from tests.support.plants.hourly.draw import FAMILIES, RULES
from tests.support.plants.hourly.known import known_hourly
from tests.support.plants.known_plants import Known
from tests.support.reference.hourly.clock import Unsettled
from tests.support.reference.hourly.search import hourly_optimum


def checks(solver, seconds):
    def with_plan(check):
        return lambda case: case.best and check(case)

    def reaches_optimum(case):
        assert agreement.check_search(case, seconds), "the search misses the optimum"

    prove = partial(agreement.check_proof, solver=solver, time_limit=seconds)
    return {
        "checker": with_plan(agreement.check_checker),
        "timetabling": with_plan(agreement.check_timetabling),
        "search": with_plan(agreement.check_search),
        "reach": with_plan(reaches_optimum),
        "model": partial(prove, search=False),
        "prover": partial(agreement.check_prover, time_limit=seconds),
        "relaxations": with_plan(partial(agreement.check_relaxations, solver=solver)),
        "solve": prove,
        "shortcuts": with_plan(partial(agreement.check_shortcuts, solver=solver)),
        "replans": with_plan(partial(agreement.check_replans, solver=solver, time_limit=seconds)),
        "rolling": partial(agreement.check_rolling, solver=solver, time_limit=seconds),
        "prechecks": conflicts.check_prechecks,
        "conflict": partial(conflicts.check_conflict, solver=solver, time_limit=seconds),
    }


def fault(check, case):
    """What is wrong, in one line, or None."""
    try:
        check(case)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{Path(place.filename).name}:{place.lineno}: {error!r}"
    return None


def case_of(text, batching):
    plant = hfsdsl.loads(text)
    refuse_unplannable(plant, Options())
    return Known(text, plant, hourly_optimum(plant, 20_000, batching), batching)


def shrunk(check, case):
    """Drops blocks, lines and clauses for as long as the check fails in the same place."""
    place = fault(check, case).split()[0]
    parts = r"(?ms)^( *)\S[^\n]*\{\n.*?^\1\}\n", r"(?m)^  equipment [^}]*\}\n", r"(?m)^.*\n"
    clauses = (
        r" (deadline|due|from|until|off) \d\S+ [\d:]+(\.\.\S+ \S+)?| (works|after) \S+| at \d+%"
    )
    for pattern in (*parts, clauses, parts[-1]):
        for part in reversed(list(re.finditer(pattern, case.text))):
            with suppress(Unsettled, hfsdsl.PlantError):
                text = case.text[: part.start()] + case.text[part.end() :]
                if "\nstart " in text and (
                    fault(check, smaller := case_of(text, case.batching)) or ""
                ).startswith(place):
                    case = smaller
    return case


def rules_named(names):
    rules = [rule for name in names.split(",") if name for rule in FAMILIES.get(name, [name])]
    if unknown := set(rules) - set(RULES):
        raise argparse.ArgumentTypeError(f"{unknown} is not among {FAMILIES}")
    return rules


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"Rules: {FAMILIES}")
    parser.add_argument("plants", help="a range of seeds such as 0-200, or a .plant file")
    parser.add_argument("--rules", type=rules_named, default=RULES, help="each in turn is sure")
    parser.add_argument("--mix", type=rules_named, help="others to mix in; by default --rules")
    parser.add_argument("--without", type=rules_named, default=[])
    parser.add_argument("--checks", default="checker,timetabling,search,model")
    parser.add_argument("--solver", default="cpsat")
    parser.add_argument("--batching", choices=("fewest", "best"), default="fewest")
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--shrink", action="store_true", help="and print the plant")
    args = parser.parse_args()
    known, tally = checks(args.solver, args.seconds), Counter()
    for label, case in _cases(args):
        for name in args.checks.split(","):
            found = fault(known[name], case)
            tally[f"{name} {'failed' if found else 'agreed'}"] += 1
            if found:
                print(f"{label}, {name}: {found[:300]}", flush=True)
            if found and args.shrink:
                small = shrunk(known[name], case)
                print(
                    small.text, fault(known[name], small), _lines(small.best), sep="\n", flush=True
                )
    print(dict(tally))


def _cases(args):
    if args.plants.endswith(".plant"):
        case = case_of(Path(args.plants).read_text(encoding="utf-8"), args.batching)
        print(_lines(case.best))
        yield args.plants, case
        return
    first, _, last = args.plants.partition("-")
    rules, mix = (
        [rule for rule in named if rule not in args.without]
        for named in (args.rules, args.mix or args.rules)
    )
    for seed in range(int(first), int(last or first) + 1):
        rule = rules[seed % len(rules)]
        yield (
            f"seed {seed} ({rule})",
            known_hourly.__wrapped__(seed, (rule,), tuple(mix), batching=args.batching),
        )


def _lines(best):
    def hours(work):
        return f"{work.start / 3600:g}-{work.end / 3600:g} {' '.join(work.crew)}".strip()

    def step(each):
        return f"{f'(setup {hours(each.setup)}) ' if each.setup else ''}{each.unit} {hours(each)}"

    if best is None:
        return "Brute force finds no plan."
    rows = (f"  {b.name} {b.amount or ''}: {', '.join(map(step, b.steps))}" for b in best.plan)
    return "\n".join(
        [f"Brute force finds {agreement.shown(best.objective)}, in working hours:", *rows]
    )


if __name__ == "__main__":
    main()
