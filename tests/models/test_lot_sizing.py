"""Model I."""

from math import ceil

import pytest

import hfsdsl
from hfsdsl.models.lot_sizing import lot_sizing_model
from hfsdsl.planning.decomposition.lots import problem_of
from tests.support.plants.random_plants import random_plant
from tests.support.program import DAY
from tests.support.reference.batch_choices import batch_sets
from tests.support.solving import optimal_values


def counts(plant, solver):
    first = lot_sizing_model(problem_of(plant))
    values = optimal_values(first.model, solver)
    return None if values is None else first.counts(values)


def two_reactors(big, packer, kg):
    return hfsdsl.loads(f"""
        products A
        stage mixing {{ time 1 h; equipment Big {{ {big} }}; equipment Tiny {{ capacity 300 kg }} }}
        stage packing {{ time 1 h; equipment P {{ {packer} }} }}
        demand {{ A {kg} kg }}
    """)


def test_the_first_cosmetics_day(solver):
    assert counts(hfsdsl.load(DAY), solver) == [2, 1, 1, 2, 1, 2, 1]


@pytest.mark.parametrize(
    ("big", "packer", "kg", "largest"),
    [
        ("capacity 1000 kg", "capacity 1000 kg", 2000, 1000),
        ("capacity 1000 kg", "capacity 999 kg", 2000, 300),
        ("capacity 1000 kg; fill 50%..100%", "capacity 700.5 kg", 1401, 700),
        ("capacity 1000 kg; fill 80%..100%", "capacity 700 kg", 1400, 300),
        ("capacity 4000.001 kg", "capacity 5000 kg", 4000.002, 4000.001),
    ],
    ids=["full", "no route", "part fill", "fill too high", "a gram short"],
)
def test_a_batch_holds_what_its_route_can_carry(solver, big, packer, kg, largest):
    assert counts(two_reactors(big, packer, kg), solver) == [ceil(kg / largest)]


def test_a_material_that_runs_short_is_infeasible(solver):
    assert (
        counts(tree("materials Dye; recipe Base { Dye 1 kg }; stock { Dye 1 kg }"), solver) is None
    )


@pytest.mark.parametrize(
    ("rules", "bases"),
    [("", 2), ("stock { Base 3 kg }", 1), ("yield 80% for Base", 3), ("recipe A { Base 5 kg }", 4)],
    ids=["the least sizes", "stock", "yield", "fixed amounts"],
)
def test_batches_for_stock_cover_the_draws(solver, rules, bases):
    assert counts(tree(rules), solver) == [2, bases]


def tree(rules):
    """Two batches make the order: 4 kg and 2 kg draw the least."""
    return hfsdsl.loads(f"""
        products A, B, Base
        recipe A, B {{ Base 100% }}
        {rules}
        stage brewing {{ skip A, B; equipment K {{ capacity 3 kg; time 1 h }} }}
        stage mixing {{
          skip Base; time 1 h
          equipment Big {{ capacity 4 kg }}; equipment Small {{ capacity 2 kg }}
        }}
        demand {{ A 5 kg }}
    """)


def test_netting_finds_its_optimum(solver):
    for name in ("brewery", "paint", "dairy"):
        plant = hfsdsl.load(DAY.parents[1] / f"{name}.plant")
        assert counts(plant, solver) == [lot.fewest for lot in problem_of(plant).lots], name


def test_it_agrees_with_enumeration(solver):
    for seed in range(12):
        plant = hfsdsl.loads(random_plant(seed, always=("masses",)))
        sets = (batch_sets(plant, order, "best") for order in plant.orders)
        assert counts(plant, solver) == [min(map(len, choices)) for choices in sets], seed
