"""Puzzle file readers and writers."""
