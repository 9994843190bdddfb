"""Look up the versions of Python and of the libraries, which a report lists so that its
verification can be repeated.
"""

import platform
from importlib.metadata import version

PACKAGES = (
    "geomatch-verify",
    "hypothesis",
    "mpmath",
    "numba",
    "numpy",
    "scipy",
    "sympy",
    "python-flint",
    "z3-solver",
)


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
