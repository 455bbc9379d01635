"""Judges any schedule against a plant. It shares no code with the models or the search."""
