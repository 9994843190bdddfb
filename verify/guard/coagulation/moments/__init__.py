"""``--values moments``: the judgement on a table of M0, M1 and M2 over time."""
