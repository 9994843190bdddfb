"""``geomatch coagulation`` and ``golovin``: the verdict on solvers for coagulation."""
