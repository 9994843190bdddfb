"""Judge other people's solvers against the reference solutions."""
