"""A plant as the language describes it, with every name resolved and every rule settled.

Times are whole seconds of working time unless they say otherwise. Amounts are exact, and in their
product's own measure: kilograms wherever a mass is known. Begin with `plant.py`.
"""

from hfsdsl.plant.ir.availability import Availability, StepHours
from hfsdsl.plant.ir.equipment import Cleaning, Formula, Setups, Unit
from hfsdsl.plant.ir.features import BASIC_RULES, PLANNING_RULES, Feature
from hfsdsl.plant.ir.limits import Limit, WeeklyWindow, Window
from hfsdsl.plant.ir.materials import Ingredient, Measure, Measures, Receipt, Room, Stock
from hfsdsl.plant.ir.orders import Order, Pin, Predecessor
from hfsdsl.plant.ir.people import Crew, Operator, Part, Pool
from hfsdsl.plant.ir.plant import Plant
from hfsdsl.plant.ir.stages import Hold, Overlap, Stage, ToolNeed, Tools, Transfer

__all__ = [
    "BASIC_RULES",
    "PLANNING_RULES",
    "Availability",
    "Cleaning",
    "Crew",
    "Feature",
    "Formula",
    "Hold",
    "Ingredient",
    "Limit",
    "Measure",
    "Measures",
    "Operator",
    "Order",
    "Overlap",
    "Part",
    "Pin",
    "Plant",
    "Pool",
    "Predecessor",
    "Receipt",
    "Room",
    "Setups",
    "Stage",
    "StepHours",
    "Stock",
    "ToolNeed",
    "Tools",
    "Transfer",
    "Unit",
    "WeeklyWindow",
    "Window",
]
