"""The rules that a schedule must keep, with a file for each subject.

A rule is a function from a `Review` to its violations. Start with `batches`; `checker`, one folder
up, lists them all.
"""
