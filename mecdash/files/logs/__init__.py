"""From tables to a request log: who asked for what, and when."""
