"""The Your data page: from a visitor's files to answers and a report."""
