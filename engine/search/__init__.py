"""Local search: propose edits where the grid is unsure, score them all together, and keep the best."""
