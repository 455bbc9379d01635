"""Product colours that colour-blind readers can tell apart."""

from dataclasses import dataclass
from itertools import cycle

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan
from hfsdsl.reports.analysis.facts import products_made
from hfsdsl.reports.formatting.text import short_codes

DARK, LIGHT = "#14202b", "#ffffff"

# Paul Tol's "muted" scheme, each fill with the ink that reads best on it.
COLOURS = (
    ("#88ccee", DARK),
    ("#332288", LIGHT),
    ("#44aa99", DARK),
    ("#ddcc77", DARK),
    ("#117733", LIGHT),
    ("#999933", DARK),
    ("#cc6677", DARK),
    ("#882255", LIGHT),
    ("#aa4499", LIGHT),
)
# The same hues in an order that sets neighbours apart, without those too pale for a thin line.
PIPE_COLOURS = ("#332288", "#44aa99", "#cc6677", "#117733", "#aa4499", "#999933", "#882255")


@dataclass(frozen=True)
class Look:
    """How one product is shown: its name, its short code and its colours."""

    name: str
    code: str  # for bars too short for the name
    fill: str
    ink: str


def looks(plant: Plant, plan: Plan) -> dict[str, Look]:
    """For each product made. While colours suffice, a product keeps its own from plan to plan."""
    made = products_made(plant, plan)
    everything = list(dict.fromkeys([*plant.products, *made]))
    coloured = everything if len(everything) <= len(COLOURS) else made
    colours = dict(zip(coloured, cycle(COLOURS)))
    codes = short_codes(coloured)
    return {name: Look(name, codes[name], *colours[name]) for name in made}
