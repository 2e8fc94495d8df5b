"""Problems 5–8: the concave–convex procedure, with a general solver or with ADMM for its steps."""
