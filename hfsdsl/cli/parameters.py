"""The arguments and options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from hfsdsl import api
from hfsdsl.arguments import bad_option
from hfsdsl.cli import streams
from hfsdsl.plant.ir import Plant

PlantFile = Annotated[Path, Argument(metavar="FILE", help="The .plant file.")]
PlanFile = Annotated[Path, Argument(metavar="PLAN.json", help="A schedule file.")]

Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Override a `let`. May be repeated."),
]
Demand = Annotated[
    Path | None,
    Option(metavar="TABLE", help="Orders from a CSV or xlsx file, in place of the plant's own."),
]
MergeOrders = Annotated[bool, Option("--merge-orders", help="Join a day's orders for one product.")]

Solver = Annotated[
    str, Option(metavar="NAME", help="The back end: scip, gurobi, highs, cpsat or a plugin.")
]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="Wall time to spend at most.")]
Gap = Annotated[
    float, Option(metavar="FRACTION", help="Stop once proven this close to the best plan.")
]
Threads = Annotated[int | None, Option(metavar="N", help="Cores to use.", show_default="all")]
Seed = Annotated[int, Option(metavar="N", help="The seed for random choices.")]
Formulation = Annotated[
    Literal["compact", "paper"], Option(help="Model II in its compact form, or as published.")
]
Search = Annotated[Literal["on", "off"], Option(help="Run a local search beside the back end.")]
Days = Annotated[
    Literal["rolling", "together"], Option(help="Plan demand blocks in turn, or in one go.")
]
Batching = Annotated[
    Literal["fewest", "best"],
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


def assignments(texts: Iterable[str] | None, flag: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise bad_option(
                f"{flag} takes NAME=VALUE, not {text!r}",
                hint=f'put quotes around a value with a space: {flag} "clean=30 min"',
            )
        if name in values:
            raise bad_option(f"{flag} names {name!r} twice")
        values[name] = value
    return values


def load(file: Path, settings: list[str] | None, demand: Path | None, merge_orders: bool) -> Plant:
    """The plant that these parameters describe. Its warnings are shown."""
    values = assignments(settings, "--set")
    plant = api.load(file, set=values, demand=demand, merge_orders=merge_orders)
    streams.warn(plant.warnings)
    return plant
