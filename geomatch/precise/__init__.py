"""Compute the paper's quantities to any precision, in ball arithmetic (Arb, through FLINT).

A ball is a midpoint with a radius that bounds its error. Parameters are exact fractions, and
``c=None`` stands for c = ∞, where edges may have any length. Each function works at FLINT's current
precision, and ``digits.established`` raises that precision until the digits are certain.
"""
