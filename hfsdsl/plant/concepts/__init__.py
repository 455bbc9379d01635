"""The few concepts that the language's many rules come down to.

Models, search and timetabling work with these. Start with `routes`, where a batch may go. `links`
tie each step to the next, `duties` say who serves when, and `stock` which supply feeds which draw.
"""
