"""The reference values to any precision, as enclosures in ball arithmetic (Arb, through FLINT).

Parameters are exact fractions; ``c=None`` is metric matching. Each function works at FLINT's
current precision, and ``digits.established`` raises that until the digits are certain.
"""
