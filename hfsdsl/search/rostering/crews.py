"""Giving names to the crews of a timed plan."""

from collections import Counter
from random import Random

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.rostering.balancing import Balance
from hfsdsl.search.rostering.continuity import Continuity
from hfsdsl.search.rostering.roster import Roster
from hfsdsl.search.rostering.work import Work, Workload

ATTEMPTS = 6


def name_crews(problem: Problem, plan: Plan) -> Plan | None:
    """The plan with names in all places of its new crews; None if no valid naming was found.

    Names that the plan has already are the starting point, and may change for the balance. A duty
    is split wherever its person is relieved.
    """
    workload = Workload(problem, plan)
    if not workload.places:
        return plan
    for attempt in range(ATTEMPTS):
        roster = Roster(workload, Random(attempt))
        if _staffed(roster, is_first_attempt=attempt == 0):
            return workload.named(roster.work)
    return None


def steady_crews(problem: Problem, plan: Plan) -> Plan:
    """A valid plan with the same times, whose people move from unit to unit as little as found.

    Before that, a step that has its unit and time in `problem.previous` keeps its people.
    """
    workload = Workload(problem, plan)
    if not workload.places:
        return plan
    given, afresh = Roster(workload, Random(0)), Roster(workload, Random(0))
    if not _staffed(given, is_first_attempt=True):
        return plan
    rosters = [given]
    is_staffed = afresh.staff(lambda place: place.previous, Continuity(afresh).preferred)
    if is_staffed and Balance(afresh).restore():
        rosters.append(afresh)
    best = min(rosters, key=lambda roster: Continuity(roster).cost())
    Continuity(best).improve()
    return workload.named(best.work)


def _staffed(roster: Roster, is_first_attempt: bool) -> bool:
    """The first attempt keeps the plan's names. Later ones start afresh, partly by chance."""
    balance, random = Balance(roster), roster.random
    pools = roster.workload.problem.plant.pools
    demand: Counter[str] = Counter()
    for pool, places in Counter(place.pool for place in roster.workload.places).items():
        demand.update(dict.fromkeys(pools[pool].members, places))

    def preferred(work: Work) -> list[str]:
        """The least worked, the least wanted elsewhere, or those who leave soonest."""
        tally, names = work.place.tally, list(work.leaves)
        keys = {
            name: (balance.steps(tally, name) if tally else 0, demand[name], work.leaves[name])
            for name in names
        }
        if is_first_attempt:
            return sorted(names, key=lambda name: (not roster.shares_with(name, work), keys[name]))
        random.shuffle(names)
        key = random.randrange(4)
        return sorted(names, key=lambda name: keys[name][key : key + 1])

    is_staffed = roster.staff(lambda place: place.drafted if is_first_attempt else (), preferred)
    return is_staffed and balance.restore()
