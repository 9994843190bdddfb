"""Make small proof steps for the tests of how steps are derived and checked."""

from proofs_checks.context import Context, Profile
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

QUICK = Context(Profile.QUICK, 0)
SOLVER, SYMPY, BALLS = by_solver(), by_sympy(), by_balls()
UNUSED = {"no control": "is tried here"}
"""A placeholder for the control that every step must have. No test applies this edit."""


def step(setting, statement, method=SOLVER, **more):
    return Setting(setting).machine("step", statement, method, UNUSED, **more)


def premise(setting, statement):
    return Setting(setting).cited("premise", statement, SOLVER, UNUSED, because="It is assumed.")
