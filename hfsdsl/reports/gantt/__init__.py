"""The Gantt chart that the page, the notebook view and the SVG file share.

Start with `tracks`, which gathers the `marks` that are shown: `work`, `closures`, `due_dates` and
`stock_levels`. `layout` places them along an `axis`, and `svg` makes one picture.
"""
