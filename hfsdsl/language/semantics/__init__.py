"""What each statement means for the plant, with a file or folder for each subject.

Start with `equipment` or `demand`. `precedence` says which of several rules wins.
"""
