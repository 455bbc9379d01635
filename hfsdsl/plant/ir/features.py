"""The rules that a plant may use.

A shortcut, such as a fast path or a bound, lists the features for which it is valid, and is skipped
unless `plant.features <= SUPPORTED`. So a new feature is safe until a shortcut claims it.
"""

from collections.abc import Iterator, Mapping
from enum import Enum, auto


class Feature(Enum):
    """A rule beyond stages of units with times, capacities and orders."""

    # Routes
    OPTIONAL_STAGES = auto()
    SKIPS = auto()
    CONNECTIONS = auto()
    FILL = auto()
    MINIMUM_AMOUNTS = auto()
    LOADS = auto()
    # Links from one step to the next
    HOLDS = auto()
    LEAST_LAGS = auto()  # `wait at least` and `takes`
    MOST_LAGS = auto()
    TRANSFERS = auto()
    OVERLAPS = auto()
    # Setups
    SETUPS = auto()
    FORBIDDEN_SETUPS = auto()
    CLEANING = auto()
    # Hours and forbidden windows
    PAUSES = auto()  # working time is not the clock
    OWN_HOURS = auto()  # some step or setup advances in only a part of working time
    UNATTENDED = auto()
    WITHIN_SHIFT = auto()
    OPENING_TIMES = auto()
    CLOSING_TIMES = auto()
    DOWNTIME = auto()
    WEEKLY_DOWNTIME = auto()
    # Duties
    CREWS = auto()
    SETUP_CREWS = auto()
    PARTIAL_DUTIES = auto()  # several crews on a step, or one for a part of it or at a share
    HANDOVER = auto()
    BALANCE = auto()
    ARRIVALS = auto()  # an operator's `from`
    DEPARTURES = auto()
    ROSTERS = auto()
    PERSONAL_HOURS = auto()  # an operator's `works` or `off`
    TOOLS = auto()
    # Orders
    RELEASE_DATES = auto()
    DUE_DATES = auto()
    DEADLINES = auto()
    PRECEDENCES = auto()
    PINS = auto()
    REQUIREMENTS = auto()
    # Materials
    YIELDS = auto()
    SHARED_BATCHES = auto()
    RECIPES = auto()
    STORAGE_LIMITS = auto()
    SHELF_LIFE = auto()
    HOLDS_UNTIL_DRAWN = auto()  # by a batch, or by the stock at the start


# The rules of a plant with one calendar, whole crews and no stock. Most shortcuts know them all.
BASIC_RULES = frozenset(
    {
        Feature.OPTIONAL_STAGES,
        Feature.SKIPS,
        Feature.CONNECTIONS,
        Feature.FILL,
        Feature.HOLDS,
        Feature.LEAST_LAGS,
        Feature.MOST_LAGS,
        Feature.SETUPS,
        Feature.PAUSES,
        Feature.WITHIN_SHIFT,
        Feature.OPENING_TIMES,
        Feature.CLOSING_TIMES,
        Feature.DOWNTIME,
        Feature.CREWS,
        Feature.SETUP_CREWS,
        Feature.BALANCE,
        Feature.ARRIVALS,
        Feature.DEPARTURES,
        Feature.ROSTERS,
        Feature.RELEASE_DATES,
        Feature.DUE_DATES,
        Feature.DEADLINES,
        Feature.REQUIREMENTS,
    }
)


# These and the further rules for time, equipment, people, orders and materials.
PLANNING_RULES = BASIC_RULES | {
    Feature.MINIMUM_AMOUNTS,
    Feature.LOADS,
    Feature.TRANSFERS,
    Feature.OVERLAPS,
    Feature.FORBIDDEN_SETUPS,
    Feature.CLEANING,
    Feature.OWN_HOURS,
    Feature.UNATTENDED,
    Feature.WEEKLY_DOWNTIME,
    Feature.PARTIAL_DUTIES,
    Feature.HANDOVER,
    Feature.PERSONAL_HOURS,
    Feature.TOOLS,
    Feature.PINS,
    Feature.PRECEDENCES,
    Feature.YIELDS,
    Feature.SHARED_BATCHES,
    Feature.RECIPES,
    Feature.STORAGE_LIMITS,
    Feature.SHELF_LIFE,
    Feature.HOLDS_UNTIL_DRAWN,
}


def stated(rules: Mapping[Feature, object]) -> Iterator[Feature]:
    """The features whose rule is there, and not empty."""
    return (feature for feature, rule in rules.items() if rule)
