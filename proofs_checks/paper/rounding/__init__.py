"""The claims of the paper's Sections 3.1 and 4.2: moving the offline vertices to a grid on a circle
(GRAPH-ROUNDING) barely changes the size or the cost of CLOSEST's matching.
"""
