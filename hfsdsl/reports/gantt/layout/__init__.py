"""Places a chart's tracks on the page.

Start with `drawing`, which lays out the `bars` and the axis's `ticks`, each with its `labels`.
"""
