"""The solver: puzzles, experts, belief propagation, decoding and local search."""
