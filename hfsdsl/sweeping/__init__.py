"""Plans every combination of some `let` values, on this machine or on a Dask cluster.

Start at `runner`. It turns a `request` into a `task` for each scenario, skips those in the `store`,
and hands the rest to one of the `engines`. The `scenarios` come back as a `result`, with a
`comparison` of each pair, and `reports` shows them.
"""
