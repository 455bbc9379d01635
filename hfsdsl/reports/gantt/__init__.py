"""The Gantt chart that the page, its printed sheets and the SVG file share.

Start with `tracks`, which says what is shown. `drawing` lays that out along an `axis`, and `svg`
writes it as one picture.
"""
