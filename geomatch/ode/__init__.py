"""Integrate the paper's equations for the gap densities in mpmath, without using their closed
forms.

``digits`` is the absolute accuracy aimed at, in decimal places, and not a guarantee. To establish
it, integrate again with more digits, which also raises the default number of terms of each series,
and compare. Give parameters as integers or fractions: a float is taken at its exact binary value.
"""

from geomatch.ode.solutions import (
    Solution,
    integrate_f,
    integrate_f_k,
    integrate_g,
    integrate_g_k,
    integrate_g_up_to,
)

__all__ = [
    "Solution",
    "integrate_f",
    "integrate_f_k",
    "integrate_g",
    "integrate_g_k",
    "integrate_g_up_to",
]
