"""The proved optimum for a few devices: a MILP with one weight per subset of requesters."""
