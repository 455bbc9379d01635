"""Why this finish time."""

from itertools import pairwise

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.reports.analysis.critical_path import NO_REASON, Chains
from hfsdsl.reports.gantt.tracks import Tracks
from hfsdsl.reports.html.overview import chain_summary
from tests.support.samples import batch, schedule_of, step


def chain_of(text, *routes, **fields):
    """One order of one batch for each route."""
    plant = parse_plant(f"products A, B\n{text}")
    batches = [batch(plant, index, 1, None, *steps) for index, steps in enumerate(routes)]
    return summed_up(Chains(plant, schedule_of(plant, batches, **fields)).to_finish())


def summed_up(links):
    assert links[0].start == 0
    assert all(earlier.end == later.start for earlier, later in pairwise(links))
    return [(link.kind, link.activity.step.unit, link.end // 60, link.reason) for link in links]


def test_it_runs_through_steps_and_setups(dairy):
    links = Chains(*dairy).to_finish()
    assert summed_up(links) == [
        ("work", "M1", 120, "starts with the plan"),
        ("work", "F", 270, "follows its mixing"),
        ("setup", "F", 290, "needs F, which had Yoghurt/1"),
        ("work", "F", 440, "follows its setup"),
        ("setup", "F", 460, "needs F, which had Yoghurt/2"),
        ("work", "F", 610, "follows its setup"),
    ]
    summary = "9 h 30 min of work, 40 min of setups and 64 h 30 min outside working hours. F has"
    assert summary in chain_summary(Tracks(*dairy))


def test_a_held_unit_leads_to_the_step_that_frees_it():
    links = chain_of(
        """stage mix { hold until next ends; equipment M { time 10 min } }
        stage pack { equipment P { time 30 min } }
        demand { A 1 batch; B 1 batch }""",
        [step("M", 0, 10, 40), step("P", 10, 40)],
        [step("M", 40, 50, 80), step("P", 50, 80)],
    )
    assert [unit for _, unit, _, _ in links] == ["M", "P", "M", "P"]
    assert links[2][3] == "needs M, which held A/1 until its pack ended"


def test_a_blocked_unit_leads_to_what_held_up_the_next_step():
    links = chain_of(
        """stage mix { hold until next starts; equipment M { time 10 min } }
        stage pack { equipment P { time 5 min for A; available from 30 min }
                     equipment Q { time 50 min for B } }
        demand { A 1 batch; B 1 batch }""",
        [step("M", 0, 10, 30), step("P", 30, 35)],
        [step("M", 30, 40), step("Q", 40, 90)],
    )
    assert links[:2] == [
        ("wait", "P", 30, "P is not available earlier"),
        ("work", "M", 40, "needs M, which held A/1 until its pack began"),
    ]


def test_it_follows_an_operator_to_another_unit():
    links = chain_of(
        """operators staff { Ana }
        stage s { crew 1 of staff; equipment U, V { time 10 min } }
        demand { A 1 batch; B 1 batch }""",
        [step("U", 0, 10, crew=["Ana"])],
        [step("V", 10, 20, crew=["Ana"])],
    )
    assert links[1] == ("work", "V", 20, "needs Ana, who was on U")


@pytest.mark.parametrize(
    ("first", "second", "reason"),
    [
        ("wait at least 50 min", "", "must wait at least 50 min after mix"),
        ("", "down 15 min..60 min", "P is down, and the work does not fit in before"),
        ("", "within shift", "pack must start and end in one shift"),
        ("", "", NO_REASON),
    ],
)
def test_a_wait_names_its_rule(first, second, reason):
    links = chain_of(
        f"""shift early 08:00-09:00; shift late 09:00-12:00
        stage mix {{ equipment M {{ time 10 min }}; {first} }}
        stage pack {{ equipment P {{ time 55 min }}; {second} }}
        demand 2026-03-02 {{ A 1 batch }}""",
        [step("M", 0, 10), step("P", 60, 115)],
    )
    assert [kind for kind, *_ in links] == ["work", "wait", "work"]
    assert links[1][3] == reason


def test_a_longest_wait_puts_off_the_step_before_it():
    links = chain_of(
        """stage mix { wait at most 0 min; equipment M { time 10 min } }
        stage pack { equipment P { time 30 min } }
        demand { A 1 batch; B 1 batch }""",
        [step("M", 0, 10), step("P", 10, 40)],
        [step("M", 30, 40), step("P", 40, 70)],
    )
    assert [unit for _, unit, _, _ in links] == ["M", "P", "P"]
    assert links[2][3] == "needs P, which had A/1"


def test_a_shortest_wait_leads_to_its_own_batch_and_not_to_the_last_one_on_the_unit():
    links = chain_of(
        """stage mix { wait at least 60 min; equipment M { time 30 min } }
        stage pack { equipment P { time 10 min } }
        demand { A 1 batch; B 1 batch }""",
        [step("M", 0, 30), step("P", 90, 100)],
        [step("M", 30, 60), step("P", 120, 130)],
    )
    assert [link[:3] for link in links[1:3]] == [("work", "M", 60), ("wait", "P", 120)]


def test_a_step_that_may_not_wait_long_says_why_it_is_put_off():
    links = chain_of(
        """stage mix { wait at most 5 min; equipment M { time 10 min } }
        stage pack { equipment P { time 5 min for A; available from 40 min }
                     equipment Q { time 30 min for B } }
        demand { A 1 batch; B 1 batch }""",
        [step("M", 25, 35), step("P", 40, 45)],
        [step("M", 35, 45), step("Q", 45, 75)],
    )
    assert links[0] == ("wait", "M", 25, "may wait at most 5 min for its pack")


def test_work_before_an_order_may_start_is_no_part_of_it():
    links = chain_of(
        "stage s { equipment U { time 10 min } }; demand { A 1 batch; B 1 batch from 60 min }",
        [step("U", 0, 10)],
        [step("U", 60, 70)],
    )
    assert links == [
        ("wait", "U", 60, "order B may not start earlier"),
        ("work", "U", 70, "follows the wait"),
    ]


def test_steps_of_no_length_do_not_trap_it():
    links = chain_of(
        """stage a { hold until next ends; equipment U { time 0 min } }
        stage b { equipment V { time 0 min for A; time 5 min for B } }
        demand { A 1 batch; B 1 batch }""",
        [step("U", 0, 0), step("V", 0, 0)],
        [step("U", 0, 0, 5), step("V", 0, 5)],
    )
    assert [link[:3] for link in links] == [("work", "V", 5)]
