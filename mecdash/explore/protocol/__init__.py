"""What Python and the browser send each other."""
