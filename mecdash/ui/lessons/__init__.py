"""Lessons: data files that walk through the live view."""
