"""What is read off a plan, whichever format shows it.

Start with `facts`. `critical_path` finds what sets the finish, and `wording` puts the status and
the gap into words.
"""
