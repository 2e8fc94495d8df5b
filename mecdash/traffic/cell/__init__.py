"""One carrier of fixed width: who is late, how many devices fit, and what would let more fit."""
