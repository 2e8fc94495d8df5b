"""What each release promised. `9830318.json` and the files in `format-1/` were recorded from that commit.

These tests use the public interface alone, and are never edited to suit a change.
"""
