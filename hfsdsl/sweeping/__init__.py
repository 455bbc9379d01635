"""Plans every combination of some `let` values, on this machine or on a Dask cluster."""
