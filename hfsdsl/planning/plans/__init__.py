"""What happens to a plan once a method has found it.

`drafts` gives a solver's answer exact times and named crews, and the `incumbent` keeps the best
checked plan. `standstills` warns of the long pauses in the last one.
"""
