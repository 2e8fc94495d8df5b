"""The Paper page: Figures 2–7 and the claims table."""
