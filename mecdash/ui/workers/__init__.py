"""Solves run in shared worker processes, so that no visitor's solve stalls another's sliders."""
