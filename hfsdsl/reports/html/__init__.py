"""The plan as a web page, and the plant as a diagram.

Start with `page`. The markup is in `reports/templates`.
"""
