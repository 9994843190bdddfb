"""Parse statements, and prove them for all parameters with z3, SymPy or interval arithmetic."""
