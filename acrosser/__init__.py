"""A batched crossword solver."""
