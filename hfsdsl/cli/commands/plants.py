"""The commands that take a plant and plan nothing: `check` and `export`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from hfsdsl.cli import parameters as p
from hfsdsl.cli import paths, streams
from hfsdsl.planning.options import Options
from hfsdsl.plant.source import PlantError

Layout = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE.svg", help="Draw the units and pipes.")
]
ModelFile = Annotated[
    Path, Option("-o", "--output", metavar="FILE", help="The .lp or .mps file to write.")
]
ModelNumber = Annotated[Literal["1", "2"], Option(help="1 counts the batches; 2 is the schedule.")]


def check(
    file: p.PlantFile,
    output: Layout = None,
    settings: p.Settings = None,
    demand: p.Demand = None,
    columns: p.Columns = None,
    merge_orders: p.MergeOrders = False,
) -> None:
    """Report a plant's errors and warnings, and sum up what it says."""
    from hfsdsl.api.checking import findings_on_demand
    from hfsdsl.reports.terminal import print_summary

    if output:
        paths.check_outputs([output], [".svg"], paths.plant_files(file, demand))
    plant = p.load(file, settings, demand, columns, merge_orders)
    if output:
        # Even if an order has no route: the drawing shows why.
        from hfsdsl.reports.html.plant_diagram import plant_diagram_svg

        _write(output, plant_diagram_svg(plant))
    findings = findings_on_demand(plant)
    if any(finding.level == "error" for finding in findings):
        raise PlantError(findings)
    streams.warn(findings)
    print_summary(plant, streams.out())


def export(
    file: p.PlantFile,
    output: ModelFile,
    model: ModelNumber = "2",
    formulation: p.Formulation = Options.formulation,
    batching: p.Batching = Options.batching,
    settings: p.Settings = None,
    demand: p.Demand = None,
    columns: p.Columns = None,
    merge_orders: p.MergeOrders = False,
) -> None:
    """Write the exact model as LP or MPS, for any other solver."""
    from hfsdsl.algebra.lp import lp_text
    from hfsdsl.algebra.mps import mps_text
    from hfsdsl.api.export import exact_model

    writers = {".lp": lp_text, ".mps": mps_text}
    paths.check_outputs([output], list(writers), paths.plant_files(file, demand))
    plant = p.load(file, settings, demand, columns, merge_orders)
    options = Options(formulation=formulation, batching=batching)
    exact = exact_model(plant, 1 if model == "1" else 2, options)
    _write(output, writers[output.suffix.lower()](exact))


def _write(output: Path, text: str) -> None:
    from hfsdsl.reports.files import write_whole

    write_whole(output, text.encode())
    streams.tell(f"Wrote {output}")
