"""How full a cache or an energy budget may get, as a share of it."""

from mecdash.model.physics import BUDGET_TOLERANCE

# Rounding depends on the order of summing. So bounds allow slightly more than the evaluator does, to cover
# every plan that it accepts, and answers slightly less, to be accepted by it.
BOUND_BUDGET = 1 + BUDGET_TOLERANCE * 1.001
ANSWER_BUDGET = 1 + BUDGET_TOLERANCE * 0.999
