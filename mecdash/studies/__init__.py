"""Questions that take many solves or many slots to answer."""
