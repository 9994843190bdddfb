"""Section 2: the maximum matching, through SMALL-FIRST and its walk."""
