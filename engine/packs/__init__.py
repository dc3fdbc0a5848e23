"""Packs: a language's trained files."""
