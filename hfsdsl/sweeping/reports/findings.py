"""A sweep in plain words, alike on the terminal and on the page."""

from collections.abc import Iterator

from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis.wording import levels
from hfsdsl.reports.formatting.text import first_few, number, runs
from hfsdsl.sweeping.comparison import Verdict, compare
from hfsdsl.sweeping.scenarios import Scenario, ScenarioTable

FIGURES = ("Objective", "Bound", "Makespan")
MOST_RUNS = 4


def header(sweep: ScenarioTable) -> list[str]:
    return ["#", *sweep[0].values, "Status", *FIGURES, "Not told apart from"]


def rows(sweep: ScenarioTable) -> Iterator[list[str]]:
    for place, each in enumerate(sweep):
        bounds = each.bound if each.objective or any(each.bound) else []
        yield [
            *(str(place + 1), *map(str, each.values.values()), status(each)),
            levels(each.objective),
            levels(bounds),
            "" if each.makespan is None else number(each.makespan),
            numbers(each.undecided, MOST_RUNS),
        ]


def status(scenario: Scenario) -> str:
    if is_skipped(scenario):
        return "not planned"
    return f"{scenario.status}, cut short" if scenario.stopped_by == "error" else scenario.status


def is_skipped(scenario: Scenario) -> bool:
    return scenario.stopped_by == "interrupt" and not scenario.objective


def label(scenario: Scenario) -> str:
    return ", ".join(f"{name} = {value}" for name, value in scenario.values.items())


def numbers(places: list[int], most: int | None = None) -> str:
    """Places as the numbers of their rows, in runs: `#1-3, #7`."""
    texts = [f"#{run}" for run in runs(place + 1 for place in places)]
    return ", ".join(texts if most is None or len(texts) <= most else [*texts[:most], "..."])


def best(sweep: ScenarioTable) -> int | None:
    """The place of the first scenario with the best plan."""
    planned = (place for place, each in enumerate(sweep) if each.objective)
    return min(planned, key=lambda place: sweep[place].objective, default=None)


def conclusions(sweep: ScenarioTable) -> Iterator[str]:
    if (place := best(sweep)) is None:
        yield "No scenario has a plan."
    else:
        yield " ".join(_about_the_best(sweep, place))
    if undecided := [each for each in sweep if each.undecided]:
        advice = "A longer time limit may settle it."
        if all(bound is None for each in undecided for bound in each.bound):
            advice += " Days that are planned one by one have no bound; `--days together` has."
        yield (
            "The bounds cannot tell some scenarios apart: a difference between those may be "
            f"search noise. {advice}"
        )
    if skipped := sum(map(is_skipped, sweep)):
        yield f"The sweep was interrupted, with {counted(skipped, 'scenario')} not planned."


def errors(sweep: ScenarioTable) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for place, each in enumerate(sweep):
        if each.error is not None:
            places.setdefault(each.error, []).append(f"#{place + 1}")
    return (f"{first_few(names, MOST_RUNS)}: {error}" for error, names in places.items())


def _about_the_best(sweep: ScenarioTable, place: int) -> Iterator[str]:
    yield f"The best plan found is that of #{place + 1} ({label(sweep[place])})."
    others = [(n, each) for n, each in enumerate(sweep) if n != place and each.objective]
    for verdict, words in (
        (Verdict.BETTER, "It is proven better than"),
        (Verdict.EQUAL, "It is proven equal to"),
        (Verdict.UNDECIDED, "It is not proven better than"),
    ):
        if found := [n for n, each in others if compare(sweep[place], each) is verdict]:
            yield f"{words} {numbers(found, 2 * MOST_RUNS)}."
