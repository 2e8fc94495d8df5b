"""What Explore shows: its state, presets, controls, words and closed forms."""
