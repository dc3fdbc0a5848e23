"""Rebus squares and other themes, each a reading of the puzzle that must beat the plain one."""
