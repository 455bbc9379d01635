"""How much input is too much. docs/reference/limits.md lists these for users."""

from dataclasses import dataclass

from hfsdsl.plant.source import Diagnostic, PlantError, Span


@dataclass(frozen=True)
class Ceiling:
    """The most of something that is read, and the words for it in the error."""

    most: int
    what: str

    def check(self, count: int, span: Span | None) -> None:
        if count > self.most:
            raise self.passed(span)

    def passed(self, span: Span | None) -> PlantError:
        """Ends the reading at once, since going on is what the limit is there to prevent."""
        message = f"this goes past the limit of {self.most:,} {self.what}"
        hint = "real plants stay far below it; look for a wrong unit or a slipped digit"
        return PlantError([Diagnostic("past-limit", message, span, hint)])


BYTES = Ceiling(10_000_000, "bytes in a plant's files and tables")
FILES = Ceiling(1_000, "files in a plant")
INCLUDE_DEPTH = Ceiling(30, "levels of `include`")
BREAKS = Ceiling(500_000, "line ends, semicolons and braces in a plant")
WORDS = Ceiling(50_000, "words in a statement")
NESTING = Ceiling(30, "levels of brackets")
NAME_LENGTH = Ceiling(200, "characters in a name")
DIGITS = Ceiling(30, "digits in a number")
EXACT_DIGITS = Ceiling(100, "digits in a calculated number")

PRODUCTS = Ceiling(10_000, "products")
FAMILIES = Ceiling(2_000, "families")
MATERIALS = Ceiling(10_000, "materials")
RECIPE_DEPTH = Ceiling(20, "levels of recipes")
RECIPE_LINES = Ceiling(200_000, "pairs of a product and a line of its recipe")
STOCK_LINES = Ceiling(50_000, "amounts in stock")
PROGRESS_ROWS = Ceiling(200_000, "rows of actuals")
TOOL_KINDS = Ceiling(1_000, "kinds of tools")
TOOLS = Ceiling(1_000_000, "tools of one kind")
STAGES = Ceiling(200, "stages")
UNITS = Ceiling(1_000, "units")
OPERATORS = Ceiling(5_000, "operators")
SHIFTS = Ceiling(200, "shifts")
CREW_LINES = Ceiling(20, "`crew` lines in a block")
WEEKLY_WINDOWS = Ceiling(100, "weekly windows on a unit")
CHANGES = Ceiling(100_000, "windows that the top level gives to units and people")
PINS = Ceiling(50_000, "pins")
BATCHES = Ceiling(50_000, "batches")
ORDERS = Ceiling(50_000, "orders")
LEVELS = Ceiling(20, "levels in an objective")
PRODUCT_RULES = Ceiling(2_000_000, "pairs of a product and a unit")
SET_MEMBERS = Ceiling(5_000_000, "products in all sets together")
OVERLAPS = Ceiling(100, "rules of one kind that cover the same product in a block")
SETUP_RULES = Ceiling(20_000, "setup rules for families in a block")
SETUP_PAIRS = Ceiling(2_000_000, "different setups")

HOURS = Ceiling(100_000, "hours in a duration")
TONNES = Ceiling(1_000_000, "tonnes in a mass")
AMOUNT = Ceiling(1_000_000_000, "kilograms, litres or pieces in an amount")
FACTOR = Ceiling(1_000_000_000, "for a weight, or a number in an objective or requirement")
PERCENT = Ceiling(1_000, "percent for a repeated setup")
YEARS = range(1970, 2200)

UNPACKED_BYTES = Ceiling(50_000_000, "bytes in an unpacked workbook")
SHEETS = Ceiling(500, "sheets in a workbook")
ROWS = Ceiling(1_048_576, "rows in a table")
CELLS = Ceiling(1_000_000, "cells in a table")

ERRORS_SHOWN = 100
