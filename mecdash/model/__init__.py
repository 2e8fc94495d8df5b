"""The system model: scenarios, policies, the exact evaluator and the symmetric closed forms."""
