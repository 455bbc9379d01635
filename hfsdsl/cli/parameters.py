"""The arguments and options that several commands share."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from hfsdsl import api
from hfsdsl.api.arguments import bad_option
from hfsdsl.cli import streams
from hfsdsl.planning import options
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic, PlantError


def seconds(text: str | float) -> float:
    return _amount(str(text), {"s": 1, "min": 60, "h": 3600}, "20, 20s or 2min")


def share(text: str | float) -> float:
    return _amount(str(text), {"%": 0.01}, "0.05 or 5%")


def _amount(text: str, units: Mapping[str, float], examples: str) -> float:
    unit = next((unit for unit in units if text.endswith(unit)), "")
    try:
        return float(text.removesuffix(unit)) * units.get(unit, 1)
    except ValueError:
        raise BadParameter(f"write a number such as {examples}, not {text!r}") from None


PlantFile = Annotated[Path, Argument(metavar="FILE", help="The .plant file.")]
PlanFile = Annotated[Path, Argument(metavar="PLAN.json", help="A schedule file.")]

Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Override a `let`. May be repeated."),
]
Demand = Annotated[
    Path | None,
    Option(
        metavar="TABLE", help="Orders from a CSV file or workbook, in place of the plant's own."
    ),
]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="ROLE=HEADING", help="Name a column of --demand. May be repeated."),
]
MergeOrders = Annotated[bool, Option("--merge-orders", help="Join a day's orders for one product.")]

Solver = Annotated[
    str, Option(metavar="NAME", help="The back end: scip, gurobi, highs, cpsat or a plugin.")
]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", parser=seconds, help="Wall time to spend at most.")
]
Gap = Annotated[
    float,
    Option(metavar="FRACTION", parser=share, help="Stop once proven this close to the best plan."),
]
Threads = Annotated[int | None, Option(metavar="N", help="Cores to use.", show_default="all")]
Seed = Annotated[int, Option(metavar="N", help="The seed for random choices.")]
Formulation = Annotated[
    options.Formulation, Option(help="Model II in its compact form, or as published.")
]
Search = Annotated[options.Switch, Option(help="Run a local search beside the back end.")]
Days = Annotated[
    options.Days | None,
    Option(
        help="Plan demand blocks in turn, or in one go.",
        show_default="in turn, unless that leaves an order late",
    ),
]
Batching = Annotated[
    options.Batching,
    Option(help="The fewest batches for each order, or as many as give the best plan."),
]
Keep = Annotated[
    Path | None,
    Option(metavar="PLAN.json", help="Replan: keep what this plan began before --now."),
]
Now = Annotated[
    str | None,
    Option(metavar="WHEN", help='Work begun before this is fact: "2026-03-02 11:00" or "90 min".'),
]
Actuals = Annotated[
    Path | None,
    Option(metavar="TABLE", help="What really happened before --now, such as a Progress sheet."),
]
Freeze = Annotated[
    str | None,
    Option(
        metavar="D", help='Also keep the steps that were to start this soon after --now: "2 h".'
    ),
]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write the plan as .json, .html, .svg, .csv or .xlsx. May be repeated.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON, and nothing else.")]

MISTAKEN_FILES = {
    ".json": "name the .plant file first, and a saved plan after it",
    **dict.fromkeys(
        (".csv", ".xlsx", ".xls", ".ods"), "name the .plant file, and give orders with --demand"
    ),
}


def assignments(texts: Iterable[str] | None, flag: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            example = "due=Promised for" if flag == "--column" else "clean=30 min"
            raise bad_option(
                f"{flag} takes NAME=VALUE, not {text!r}",
                hint=f'put quotes around a value with a space: {flag} "{example}"',
            )
        if name in values:
            raise bad_option(f"{flag} names {name!r} twice")
        values[name] = value
    return values


def load(
    file: Path,
    settings: list[str] | None,
    demand: Path | None,
    columns: list[str] | None,
    merge_orders: bool,
) -> Plant:
    """The plant that these parameters describe. Its warnings are shown."""
    values, headings = assignments(settings, "--set"), assignments(columns, "--column")
    try:
        plant = api.load(
            file, set=values, demand=demand, column=headings, merge_orders=merge_orders
        )
    except PlantError as error:
        if (hint := MISTAKEN_FILES.get(file.suffix.lower())) and file.is_file():
            mix_up = Diagnostic("not-a-plant", f"'{file}' is not a plant file", hint=hint)
            raise PlantError([mix_up]) from error
        raise
    streams.warn(plant.warnings)
    return plant
