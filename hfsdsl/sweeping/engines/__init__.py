"""Where tasks are planned: in `local` processes, each a `worker`, or on a Dask `cluster`."""
