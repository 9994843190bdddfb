"""``geomatch guard``: the verdict on solvers for the paper's f and g."""
