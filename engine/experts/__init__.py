"""Sources of candidate answers."""
