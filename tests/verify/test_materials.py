"""Each rule on materials and equipment holds for a plan on its edge, and not for a spoiled one."""

import pytest

from tests.verify.handmade import batch, broken, step


def two_stages(first="", second="", rest=""):
    return f"""products A
    stage a {{ equipment U {{ capacity 90 kg; time 40 min }}; {first} }}
    stage b {{ equipment V {{ time 20 min; {second} }} }}
    demand {{ A 90 kg }}
    {rest}"""


@pytest.mark.parametrize(
    ("text", "release", "later", "faults"),
    [
        (two_stages("transfer 10 min"), 60, (50, 80), set()),
        (two_stages("transfer 10 min"), 50, (50, 80), {"hold"}),
        (two_stages("transfer 10 min"), 60, (50, 70), {"duration"}),
        (two_stages("overlap after 25%"), 40, (25, 45), set()),
        (two_stages("overlap after 25%"), 40, (24, 44), {"step-overlap"}),
        (two_stages("overlap after 80%"), 40, (31, 51), {"step-overlap"}),
        (two_stages(rest="connect U -> V takes 5 min"), 40, (45, 65), set()),
        (two_stages(rest="connect U -> V takes 5 min"), 40, (44, 64), {"takes"}),
        (two_stages(second="minimum 90 kg"), 40, (40, 60), set()),
        (two_stages(second="minimum 91 kg }; equipment W { time 1 h"), 40, (40, 60), {"minimum"}),
        (two_stages(second="loads of 40 kg"), 40, (40, 100), set()),
        (two_stages(second="loads of 40 kg"), 40, (40, 80), {"duration"}),
    ],
)
def test_from_one_unit_to_the_next(text, release, later, faults):
    assert broken(text, batch("A", step("U", 0, 40, release), step("V", *later), kg=90)) == faults


@pytest.mark.parametrize("every", ["2 batches", "20 min"])
def test_cleaning(every):
    text = f"""products A
    stage s {{ equipment U {{ time 10 min; clean 30 min every {every} }} }}
    demand {{ A 3 batches }}"""
    first = [batch("A", step("U", 0, 10)), batch("A", step("U", 10, 20))]
    assert broken(text, *first, batch("A", step("U", 50, 60, setup=(20, 50)))) == set()
    assert broken(text, *first, batch("A", step("U", 50, 60))) == {"clean"}
    assert broken(text, *first, batch("A", step("U", 50, 60, setup=(20, 49)))) == {"clean", "setup"}


def test_a_forbidden_changeover():
    text = """products A, B
    stage s { equipment U { time 10 min; setup never from B to A } }
    demand { A 1 batch; B 1 batch }"""
    assert broken(text, batch("A", step("U", 0, 10)), batch("B", step("U", 10, 20))) == set()
    faults = broken(text, batch("B", step("U", 0, 10)), batch("A", step("U", 10, 20)))
    assert faults == {"setup-never"}


@pytest.mark.parametrize(("start", "faults"), [(30, set()), (29, {"tools"})])
def test_tools_come_back_at_a_later_release(start, faults):
    text = """products A
    tools moulds 1
    stage a { needs 1 of moulds until b; equipment U { time 10 min } }
    stage b { equipment V { time 20 min } }
    demand { A 2 batches }"""
    first = batch("A", step("U", 0, 10), step("V", 10, 30))
    assert (
        broken(text, first, batch("A", step("U", start, start + 10), step("V", 40, 60))) == faults
    )


def paint(stock="", hold=""):
    return f"""products Base, Red
    recipe Red {{ Base 100% }}
    stage a {{ skip Red; equipment D {{ capacity 100 kg; time 10 min }}; {hold} }}
    stage b {{ skip Base; equipment P {{ capacity 60 kg; time 20 min }} }}
    demand {{ Red 120 kg }}
    {stock and f"stock {{ {stock} }}"}"""


def base(start, release=None):
    return batch("Base@stock", step("D", start, start + 10, release), kg=100)


def red(start):
    return batch("Red", step("P", start, start + 20), kg=60)


@pytest.mark.parametrize(
    ("text", "batches", "faults"),
    [
        (paint(), [base(0), base(20), red(10), red(30)], set()),
        (paint(), [base(0), base(21), red(10), red(30)], {"stock"}),
        (paint("Base 20 kg from 30 min"), [base(0), red(10), red(30)], set()),
        (paint("Base 20 kg from 31 min"), [base(0), red(10), red(30)], {"stock"}),
        (paint("Base at most 100 kg"), [base(0), base(20), red(10), red(30)], set()),
        (paint("Base at most 100 kg"), [base(0), base(19), red(10), red(30)], {"stock-room"}),
        (paint("Base 20 kg; Base keeps 20 min"), [base(0), red(10), red(30)], set()),
        (paint("Base 20 kg; Base keeps 20 min"), [base(0), red(10), red(31)], {"stock"}),
        (paint(hold="hold until drawn"), [base(0, 30), base(30, 60), red(10), red(40)], set()),
        (paint(hold="hold until drawn"), [base(0, 29), base(30, 60), red(10), red(40)], {"hold"}),
        (paint(hold="hold until drawn"), [base(0, 30), base(30, 61), red(10), red(40)], {"hold"}),
        (paint("Base 60 kg in D"), [base(20), red(0), red(30)], set()),
        (paint("Base 60 kg in D"), [base(19), red(0), red(30)], {"hold"}),
        (paint("Base 60 kg in D"), [base(0), red(10), red(30)], {"stock"}),
    ],
)
def test_stock(text, batches, faults):
    assert broken(text, *batches) == faults


def shared(*portions, start):
    serves = [{"order": order, "kg": kg} for order, kg in portions]
    return batch(portions[0][0], step("U", start, start + 10), product="A", kg=100, serves=serves)


@pytest.mark.parametrize(
    ("rules", "second", "last", "faults"),
    [
        ("share batches", "", [("y", 50)], set()),
        ("", "", [("y", 50)], {"serves"}),
        ("share batches", "", [("y", 49)], {"demand"}),
        ("share batches", "", [("y", 101)], {"serves"}),
        ("share batches; yield 99%", "", [("y", 50)], {"serves"}),
        ("share batches", "from 1 min", [("y", 50)], {"order-from"}),
        ("share batches", "deadline 19 min", [("y", 50)], {"deadline"}),
        ("share batches", 'after "x"', [("y", 50)], {"after"}),
    ],
)
def test_shared_batches_keep_each_orders_own_terms(rules, second, last, faults):
    text = f"""products A
    {rules}
    stage s {{ equipment U {{ capacity 100 kg; time 10 min }} }}
    demand {{ A 40 kg as "x"; A 110 kg as "y" {second} }}"""
    assert broken(text, shared(("x", 40), ("y", 60), start=0), shared(*last, start=10)) == faults


def test_a_shared_batch_that_the_others_could_replace_is_spare():
    text = """products A
    share batches
    stage s { equipment U { capacity 100 kg; time 10 min } }
    demand { A 40 kg as "x"; A 60 kg as "y" }"""
    batches = shared(("x", 40), ("y", 30), start=0), shared(("y", 30), start=10)
    assert broken(text, *batches) == {"spare-batch"}


@pytest.mark.parametrize(
    ("news", "faults"),
    [({}, set()), ({"actual_amount": 89}, {"demand"}), ({"scrapped": True}, {"demand"})],
)
def test_what_a_batch_really_gave_counts(news, faults):
    made = batch("A", step("U", 0, 40), step("V", 40, 60), kg=90, **news)
    assert broken(two_stages(), made, now=60) == faults
