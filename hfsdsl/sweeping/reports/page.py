"""A sweep as one HTML page, with a chart of where each scenario's optimum can lie."""

from dataclasses import dataclass
from math import ceil, floor, log10

from jinja2 import ChoiceLoader, PackageLoader

from hfsdsl.reports.formatting.markup import environment
from hfsdsl.reports.formatting.text import number
from hfsdsl.sweeping.reports import findings
from hfsdsl.sweeping.scenarios import Scenario, ScenarioTable

TICKS = 6


@dataclass(frozen=True)
class _Axis:
    """The chart's axis, with round ticks around the values."""

    ticks: list[float]

    @staticmethod
    def around(values: list[float]) -> "_Axis":
        low, high = min(values, default=0), max(values, default=1)
        rough = max((high - low) / TICKS, abs(high) * 1e-4, 0.001) if high > low else 1
        power = 10 ** floor(log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        first, last = floor(low / step), ceil(high / step)
        return _Axis([n * step for n in range(first, max(last, first + 1) + 1)])

    def percent(self, value: float) -> float:
        return 100.0 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


@dataclass(frozen=True)
class _Bar:
    """One scenario on the chart, from its bound to its value."""

    label: str
    status: str
    value: float | None
    bound: float | None


def page_text(sweep: ScenarioTable) -> str:
    """The HTML of the whole page."""
    level = _charted_level(sweep)
    bars = [_bar(each, level) for each in sweep]
    figures = [figure for bar in bars for figure in (bar.value, bar.bound) if figure is not None]
    shared = environment()
    assert shared.loader
    jinja = shared.overlay(loader=ChoiceLoader([PackageLoader(__package__), shared.loader]))
    return jinja.get_template("sweep.html").render(
        title=f"What if: {sweep.plant}" if sweep.plant else "What if",
        levels=sweep.levels,
        charted="".join(sweep.levels[level : level + 1]),
        conclusions=findings.conclusions(sweep),
        errors=list(findings.errors(sweep)),
        axis=_Axis.around(figures),
        bars=bars,
        best=findings.best(sweep),
        header=findings.header(sweep),
        figures=findings.FIGURES,
        rows=findings.rows(sweep),
        number=number,
    )


def _charted_level(sweep: ScenarioTable) -> int:
    """The first level that is not proven the same in every plan."""
    planned = [each for each in sweep if each.objective]
    for level in range(len(sweep.levels)):
        if len({x[level] for each in planned for x in (each.objective, each.bound)}) > 1:
            return level
    return 0


def _bar(scenario: Scenario, level: int) -> _Bar:
    label, status = findings.label(scenario), findings.status(scenario)
    if not scenario.objective:
        return _Bar(label, status, None, None)
    return _Bar(label, status, scenario.objective[level], scenario.bound[level])
