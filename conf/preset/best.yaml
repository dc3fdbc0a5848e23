# @package _global_
# Every expert, belief propagation with the clue-weighted lattice, and local search: the schema's defaults.
