"""Problem 4, for α ≤ 1: Schrijver's algorithm on each task, under a price on each cache."""
