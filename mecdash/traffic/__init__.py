"""Serving requests slot by slot: the rules, the policies, and a bound on all of them."""
