"""Judge the results of users' numerical solvers against exact solutions.

The modules at this level hold what the commands ``guard`` and ``coagulation`` share.
"""
