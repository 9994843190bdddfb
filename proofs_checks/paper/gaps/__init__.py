"""The claims of the paper's Sections 3.2.1 and 4.3, about the gaps between unmatched vertices when
the offline vertices lie on a grid on a circle.
"""
