"""Runs models, search and back end under one time limit."""
