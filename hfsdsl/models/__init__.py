"""Model I, Model II, and bounds on their optimum.

Model I is `lot_sizing`. For Model II start with `compact`; `paper` has the published formulation.
Both build on `preprocessed`, which gathers what `preprocessing` and `bounds` work out without a
solver. `route_relaxation` is a bound that needs one, made of `route_flows` and `load_cuts`.
"""
