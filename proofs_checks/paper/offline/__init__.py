"""The claims of the paper's Section 2, which finds the size of a maximum matching through the
SMALL-FIRST algorithm and the random walk that it follows.
"""
