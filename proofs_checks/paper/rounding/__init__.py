"""Sections 3.1 and 4.2: CLOSEST barely notices GRAPH-ROUNDING."""
