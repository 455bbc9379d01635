"""hfsdsl's own exact method, which works beside the chosen back end on plants of modest size.

`encoding` hands a model to the kernels in `search.kernels.learning`, and `prover` drives them.
"""
