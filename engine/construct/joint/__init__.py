"""The search that places black cells and letters together. It reads bottom up:

spans (answers that fit some cells), lines (a row or column), weights, levels and thinning (one step of the beam),
beam (one grid), archive and rounds (many grids).
"""
