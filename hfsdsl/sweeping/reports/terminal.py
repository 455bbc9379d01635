"""A sweep on the terminal."""

from rich.console import Console

from hfsdsl.plant.wording import counted
from hfsdsl.reports.terminal.screen import Screen
from hfsdsl.sweeping.reports import findings
from hfsdsl.sweeping.scenarios import ScenarioTable


def print_sweep(sweep: ScenarioTable, console: Console) -> None:
    """Prints the table of scenarios, and what it proves."""
    screen, best = Screen(console), findings.best(sweep)
    title = f"{sweep.plant or 'What if'}: {counted(len(sweep), 'scenario')}"
    resumed = sum(each.resumed for each in sweep)
    screen.paragraph(f"{title}, {resumed:,} from the store" if resumed else title, "bold")
    screen.paragraph(f"Minimising {' then '.join(sweep.levels)}", "dim")
    screen.line()
    screen.table(
        findings.header(sweep),
        findings.rows(sweep),
        right=("#", *findings.FIGURES),
        styles=["bold" if place == best else "" for place in range(len(sweep))],
    )
    screen.line()
    for text in findings.conclusions(sweep):
        screen.paragraph(text)
    for text in findings.errors(sweep):
        screen.paragraph(text, "red")
    screen.show()
