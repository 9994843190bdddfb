"""Theorem 3: the equations for g and g_k, and the cost of CLOSEST."""
