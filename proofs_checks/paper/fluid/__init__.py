"""The claims under the paper's Theorem 2, and those of its Appendices C and D: the differential
equations for the density of the gap lengths, f in the continuum and f_k on the grid.
"""
