# @package _global_
# No transformer and no local search.
experts:
  merger: fast
search:
  rounds: 0
tricks:
  enabled: false
