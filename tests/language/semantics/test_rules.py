"""Sets, stages, units, and which rule wins."""

from fractions import Fraction

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.plant.ir import Crew, Hold
from tests.language.helpers import HOUR, MINUTE, codes, errors, mixing, plant_with


def minutes(plant):
    return {product: time.fixed / MINUTE for product, time in plant.units["R"].time.items()}


def setups(plant, *pairs):
    return [plant.units["R"].setups.between(*pair) / MINUTE for pair in pairs]


@pytest.mark.parametrize(
    ("written", "members"),
    [
        ("AB and BC, A", "AB"),
        ("all except (A, B)", "C"),
        ("A, all except AB", "AC"),
        ("(all except AB), A", "AC"),
        ("all except A and AB", "B"),
        ("all except A except B", "C"),
    ],
)
def test_sets(written, members):
    plant = plant_with(f"family F = {written}", "family AB = A, B", "family BC = B, C")
    assert plant.families["F"] == set(members)


def test_the_narrower_rule_wins_in_any_order():
    plant = mixing("time 3 min for A; time 1 min; time 2 min for A, B")
    assert minutes(plant) == {"A": 3, "B": 2, "C": 1}


def test_a_units_rule_beats_a_narrower_one_of_its_stage():
    plant = mixing("time 1 min for A; time 2 min for C", "time 5 min for A, B")
    assert minutes(plant) == {"A": 5, "B": 5, "C": 2}


def test_overlapping_rules_may_agree_or_be_settled_by_a_third():
    assert minutes(mixing("time 1 h for A, B; time 60 min for B, C"))["B"] == 60
    assert minutes(mixing("time 1 h for A, B; time 2 h for B, C; time 3 h for B"))["B"] == 180


def test_accepts_narrows_a_unit_and_replaces_that_of_the_stage():
    assert list(minutes(mixing("time 1 h; accepts A", "accepts B, C"))) == ["B", "C"]


def test_a_skipped_product_needs_no_time():
    plant = mixing("skip B; skip C; time 1 h for A; accepts all")
    assert plant.stages[0].skip == {"B", "C"}


def test_setups_by_product_before_product_and_pair():
    rules = "time 1 h; setup 10 min; setup 20 min after A; setup 30 min from A to C"
    assert setups(mixing(rules), "BA", "AB", "AC", "AA") == [10, 20, 30, 20]
    assert setups(mixing("time 1 h; setup 5 min before B"), "AB", "BA") == [5, 0]


def test_a_pair_settles_the_only_overlap_of_two_setups():
    rules = "time 1 h; setup 1 min after A; setup 2 min before B"
    assert codes(errors(mixing, rules)) == ["disagree"]
    assert setups(mixing(f"{rules}; setup 3 min from A to B"), "AC", "CB", "AB") == [1, 2, 3]


def test_a_repeat_is_scaled_unless_its_pair_has_a_rule():
    plant = mixing("time 1 h; repeat setup 10%; setup 1 h; setup 20 min from A to A")
    assert setups(plant, "AA", "BB", "BC") == [20, 6, 60]


def test_a_repeat_is_scaled_in_a_plant_of_one_product():
    plant = parse_plant(
        "products A; stage s { equipment R { time 1 h; setup 1 h; repeat setup 50% } }"
    )
    assert setups(plant, "AA") == [30]


def test_setups_and_waits_round_up_once():
    plant = mixing("time 1 h; setup 2.1 s; repeat setup 40%; wait at most 0.5 s")
    assert [plant.units["R"].setups.between("A", later) for later in "AB"] == [1, 3]
    assert plant.stages[0].wait_at_most["A"].seconds == 1


def test_products_treated_alike_share_a_row():
    names = ", ".join(f"P{i}" for i in range(500))
    plant = mixing("time 1 h; setup 1 h; setup 2 h after A", top=f"products {names}")
    assert len(plant.units["R"].setups.cells) == 2


def test_a_units_own_rules_replace_but_down_adds_up():
    unit = mixing(
        "time 1 h; crew 2 of staff; available from 1 h; down 5 h..6 h; fill 10%..90%; last A",
        "crew 1..3 of staff; down 2 h..3 h; last B; capacity 0.7 t; setup crew 1 of staff",
        "operators staff 3",
    ).units["R"]
    assert (unit.crew, unit.setup_crew) == (Crew("staff", 1, 3), Crew("staff", 1, 1))
    assert [(w.start / HOUR, w.end / HOUR) for w in unit.down] == [(2, 3), (5, 6)]
    assert (unit.last, unit.available_from.seconds, unit.capacity["C"]) == ("B", HOUR, 700)
    assert unit.fill == (Fraction(1, 10), Fraction(9, 10))


def test_a_crew_of_nobody_lifts_the_crew_of_the_stage():
    plant = mixing("time 1 h; crew 1 of staff", "crew 0 of staff", "operators staff 1")
    assert plant.units["R"].crew is None


def test_a_negative_term_is_judged_by_the_batches_that_can_come():
    text = """products A
    stage a { time 1 h; equipment Small { capacity 100 kg }; equipment Big { capacity 900 kg } }
    stage b { equipment P { time 200 min - 1 min/kg }; equipment Q { time 1 h } }
    """
    assert codes(errors(parse_plant, text)) == ["negative"]
    assert not parse_plant(text + "connect Small -> P; connect Big -> Q").warnings


def test_one_connect_limits_its_whole_stage():
    plant = parse_plant("""products A
        stage a { time 1 h; hold until next starts; equipment R1, R2 }
        stage b optional { time 1 h; hold until next ends; equipment S }
        stage c { time 1 h; equipment P }
        connect R1 -> S; connect R1 -> P""")
    assert [unit.feeds for unit in plant.units.values()] == [{"S", "P"}, set(), None, None]
    holds = [Hold.UNTIL_NEXT_STARTS, Hold.UNTIL_NEXT_ENDS, Hold.NONE]
    assert [stage.hold for stage in plant.stages] == holds


def test_each_limit_quotes_exactly_its_own_clause():
    plant = mixing(
        "within shift; wait at most 2 h for A # fresh\ntime 1 h",
        "available from 9:00; available until 2026-03-09; down 3 h..4 h",
        """shift day 08:00-16:00; operators staff 2 balanced
        operators leads { Ana, Bo from 10:00 until 2026-03-05 }
        demand 2026-03-02 { A 1 batch deadline 9 h from 1 h due 2026-03-03 12:00 }""",
    )
    unit, stage, order, bo = (
        plant.units["R"],
        plant.stages[0],
        plant.orders[0],
        plant.operators["Bo"],
    )
    quoted = {
        "within shift": stage.within_shift,
        "wait at most 2 h for A": stage.wait_at_most["A"].span,
        "available from 9:00": unit.available_from.span,
        "available until 2026-03-09": unit.available_until.span,
        "down 3 h..4 h": unit.down[0].span,
        "operators staff 2": plant.pools["staff"].span,
        "balanced": plant.pools["staff"].balanced,
        "from 10:00": bo.available_from.span,
        "until 2026-03-05": bo.available_until.span,
        "deadline 9 h": order.deadline.span,
        "from 1 h": order.available_from.span,
        "due 2026-03-03 12:00": order.due.span,
    }
    assert [span.text for span in quoted.values()] == list(quoted)
