"""One `solve` in front of every method, and a file or folder for each."""
