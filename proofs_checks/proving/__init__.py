"""What establishes a statement for all parameters: its reader, z3, SymPy and ball arithmetic."""
