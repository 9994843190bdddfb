"""``geomatch coagulation`` and ``golovin``: the judgement on solvers for coagulation."""
