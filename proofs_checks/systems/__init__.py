"""The computations that several claims share: numerical solutions of the paper's equations for the
gap densities, and exact or simulated runs of its matching algorithms on small graphs.
"""
