"""Scenario files, tables, request logs and exports."""
