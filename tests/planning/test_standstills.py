"""A step that stands still for longer than its product may wait gets a warning."""

import pytest

import hfsdsl

LINE = """products Dough
shift day Mon-Fri 08:00-16:00
stage mixing {{ wait at most {wait}; equipment M {{ time 6 h }} }}
stage baking {{ {rule}; equipment O {{ time 4 h }} }}
demand 2026-03-02 {{ Dough 1 batch }}
"""


@pytest.mark.parametrize(
    ("wait", "rule", "warns"),
    [("1 h", "", True), ("16 h", "", False), ("1 h", "within shift", False)],
)
def test_a_step_that_stands_overnight(wait, rule, warns):
    result = hfsdsl.solve(hfsdsl.loads(LINE.format(wait=wait, rule=rule)), time_limit=5)
    on_oven = [n for n in result.notes if n.code == "paused-step" and "on O for 16 h" in n.message]
    assert result.batches
    assert [note.hint.endswith("`within shift` to stage baking") for note in on_oven] == [
        True
    ] * warns
