"""The files that mecdash writes and reads back: scenarios and plans."""
