"""Kernels of simulated annealing.

Start with `loop`. `focus` says where the next move is made, and `acceptance` keeps or undoes it.
"""
