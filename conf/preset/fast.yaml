# @package _global_
# No transformer, no local search, and tighter pruning.
experts:
  merger: fast
bp:
  iterations: 10
  settled: 0.01
  lattice_from: 3
  lattice_beam: 0.001
search:
  rounds: 0
tricks:
  enabled: false
