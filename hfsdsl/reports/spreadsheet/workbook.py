"""A plan as a workbook for the office and the floor."""

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.spreadsheet.materials import material_sheets, shared_batches
from hfsdsl.reports.spreadsheet.summary import Overview
from hfsdsl.reports.spreadsheet.work import WorkSheets
from hfsdsl.reports.spreadsheet.writers import workbook_bytes


def plan_workbook(plant: Plant, schedule: Schedule) -> bytes:
    """People's formulas rely on the places of sheets and columns, so new ones go last."""
    overview, work = Overview(plant, schedule), WorkSheets(plant, schedule)
    always = [overview.summary(), overview.orders(), work.units(), work.operators()]
    if schedule.changes:
        always.append(overview.changes(schedule.changes))
    others = [
        *(work.progress(), overview.causes(), overview.use()),
        *(shared_batches(plant, schedule.batches), *material_sheets(plant, schedule)),
    ]
    return workbook_bytes([*always, *(sheet for sheet in others if sheet.rows)])
