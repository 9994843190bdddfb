"""Theorem 2 and Appendices C and D: the equations for f and f_k."""
