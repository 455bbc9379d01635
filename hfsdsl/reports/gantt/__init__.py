"""The Gantt chart that the page, the notebook view and the SVG file share.

Start with `tracks`, which gathers the `marks` that are shown: `work`, `closures`, `due_dates` and
`stock_levels`. `drawing` lays them out as `bars` along an `axis`, and `svg` makes one picture.
"""
