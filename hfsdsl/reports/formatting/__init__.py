"""Numbers, times and names as people read them.

Start with `text`. `clock` shows working times, `amounts` and `names` what is made, and `markup`
fills the templates.
"""
