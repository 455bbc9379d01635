"""Run on an installed wheel: its compiled search loads, and plans a small plant."""

import hfsdsl
from hfsdsl.search.native import library

PLANT = """
products A, B
stage mixing { equipment M { time 1 h; time 3 h for B } }
stage packing { equipment P { time 2 h } }
demand { A 6 batches; B 6 batches }
"""

assert not library.is_checkout()
assert isinstance(library.load(), library.Library), library.load()
result = hfsdsl.solve(hfsdsl.loads(PLANT), time_limit=20)
assert result.makespan == 26 * 60, result.makespan
