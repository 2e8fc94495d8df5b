"""The system model: scenarios, plans, the exact evaluator and the symmetric closed forms."""
