"""Model II's ways to tell the time: by the clock, and by the hours of a unit or a person.

Start with `stretches`. Between two edges of the calendar every other time is working time plus a
constant, so a binary for each stretch makes it linear. `clock` and `progress` do that.
"""
