"""Statistics books in, tidy and traceable figures out."""
