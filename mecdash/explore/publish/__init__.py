"""Explore and the lessons as one web page that needs no server."""
