defaults:
  - schema
  - preset: best
  - _self_
