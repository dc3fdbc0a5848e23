"""Scoring, filling and evolving competition grids."""
