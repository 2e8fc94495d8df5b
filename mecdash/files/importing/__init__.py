"""From a log and its device and task tables to a scenario."""
