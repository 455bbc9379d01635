"""The constraints of Model II, with a file for each family of rules.

Start with `batches`. `formulation`, one folder up, calls each rule.
"""
