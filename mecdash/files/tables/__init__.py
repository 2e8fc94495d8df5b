"""One table out of a file in any format."""
