"""The claims under the paper's Theorem 3, on metric matching: the total length of CLOSEST's edges,
and the equations for the gap densities g and g_k when the radius is unlimited.
"""
