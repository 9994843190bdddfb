"""Write our corrections to the paper as a diff against the user's own copy of its LaTeX source."""
