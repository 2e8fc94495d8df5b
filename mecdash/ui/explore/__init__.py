"""The live view behind the Explore and Lessons pages."""
