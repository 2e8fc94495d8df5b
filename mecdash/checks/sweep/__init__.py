"""Many at once: solvers and policies over a grid of parameters and random instances, resumably.

This file imports nothing, so that a worker loads no charts and no table readers.
"""
