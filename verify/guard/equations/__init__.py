"""``geomatch guard``: the judgement on solvers for the paper's f and g."""
