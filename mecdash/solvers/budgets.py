"""How full a cache or an energy budget may get, as a share of it."""

from mecdash.model.physics import BUDGET_TOLERANCE

# Bounds must cover every policy that the evaluator accepts, and answers must be accepted by it,
# in whatever order the needs are added up.
BOUND_BUDGET = 1 + BUDGET_TOLERANCE * 1.001
ANSWER_BUDGET = 1 + BUDGET_TOLERANCE * 0.999
