"""The command ``geomatch guard``, which checks a numerical solver for the paper's equations.

Their unknown is the density of the gaps between unmatched points on a line, by length x and time τ.
It is called f, or g if points may be matched at any distance.
"""
