"""The solver behind the sliders: what to solve next, and its findings as chart data."""
