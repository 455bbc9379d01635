"""A shared batch gives no order a mere trace."""

import hfsdsl


def test_an_order_that_a_late_batch_completes_gets_a_real_part_of_it(solver):
    plant = hfsdsl.loads("""products A
    share batches
    stage mixing { equipment M { capacity 1 t; time 4 h } }
    demand { A 1 t as X due 12 h; A 1 t as Y due 12 h; A 700 kg as Z due 12 h }
    minimize tardiness then earliness""")
    result = hfsdsl.solve(plant, solver=solver, search=False)
    assert (result.status, result.objective) == ("optimal", [0, 0])
    assert min(portion.amount for batch in result.batches for portion in batch.serves) >= 7
