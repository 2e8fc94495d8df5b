"""The page "Will it fit?", and the line of Explore that leads to it."""
