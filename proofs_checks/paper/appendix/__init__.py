"""The claims of the paper's Appendices A and B: the general inequalities and Wormald's theorem, on
which its proofs rely.
"""
