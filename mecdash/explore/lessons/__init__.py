"""Lessons: their files, their steps and the numbers in their texts."""
