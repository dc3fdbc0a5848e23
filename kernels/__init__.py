"""The hot reductions. Imports nothing: other tools probe for a top-level package of this name."""
