"""Says which column a table lacks, at the row that is most like a header."""

from hfsdsl.language.diagnostics.findings import FaultError, nearest
from hfsdsl.language.tables.cells.names import LooseNames
from hfsdsl.language.tables.grid import Grid, Row
from hfsdsl.language.tables.header.columns import NO_COLUMN, Schema, places_of
from hfsdsl.language.tables.header.finding import MOST_TITLE_ROWS
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.plant.wording import listed

_MOST_HEADINGS = 40
_LONGEST_SHOWN = 60


def no_header(
    grids: list[Grid], schema: Schema, request: TableRequest, products: LooseNames
) -> FaultError:
    """The error for a file in which no row has the columns that a header needs."""

    def likeness(place: tuple[Grid, Row]) -> int:
        row = place[1]
        texts = sum(any(map(str.isalpha, cell)) for cell in row.cells)
        data = sum(cell[:1].isdigit() or bool(products.candidates(cell)) for cell in row.cells)
        return texts - data + len({column.index for column in schema.columns(row, request)})

    places = ((grid, row) for grid in grids for row in grid.rows[:MOST_TITLE_ROWS])
    grid, header = max(places, key=likeness)
    if fault := unknown_heading(header, request):
        return fault
    lacking = schema.lacking(schema.columns(header, request))
    groups = [[role for role in group if role in schema.roles] for group in lacking]
    wanted = ", and none called ".join(listed((f"`{r}`" for r in each), "or") for each in groups)
    where = f"the sheet '{grid.sheet}'" if grid.sheet else "this table"
    message = f"{where} has no column called {wanted}; {_headings(header)}"
    role = groups[0][0]
    meant = nearest(role, (cell[:_LONGEST_SHOWN] for cell in header.cells))
    if role == "product":
        below = [row for row in grid.rows[: 2 * MOST_TITLE_ROWS] if row.number > header.number]
        naming = (i for row in below for i, c in enumerate(row.cells) if products.candidates(c))
        meant = next((header[index] for index in naming), meant)
    hint = f"rename a column, or {request.how_to_name(role, meant or 'HEADING')}"
    return FaultError("no-header", message, header.span, hint)


def unknown_heading(header: Row, request: TableRequest) -> FaultError | None:
    """The error for a heading that the user has named, but that is not in the header."""
    for role, named in request.columns.items():
        if named.heading.lower() != NO_COLUMN and not places_of(named.heading, header):
            message = f"there is no column '{named.heading}' for `{role}`; {_headings(header)}"
            meant = nearest(named.heading, header.cells)
            related = ((named.span, "it is named here"),) if named.span else ()
            hint = meant and f"did you mean '{meant}'?"
            return FaultError("no-header", message, header.span, hint, related)
    return None


def _headings(header: Row) -> str:
    found = [f"'{' '.join(cell.split())[:_LONGEST_SHOWN]}'" for cell in header.cells if cell]
    more = f" and {len(found) - _MOST_HEADINGS:,} more" * (len(found) > _MOST_HEADINGS)
    return f"the headings found are {', '.join(found[:_MOST_HEADINGS])}{more}"
