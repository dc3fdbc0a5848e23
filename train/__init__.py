"""Corpus readers and the recipes that produce packs."""
