"""Numbers, times and names as people read them.

Start with `text`. `clock` shows working times, and `markup` fills the templates.
"""
