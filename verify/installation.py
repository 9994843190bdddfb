"""Tell a user who has installed only some of our dependencies which others a job needs."""

import re
import shlex
import sys
from collections.abc import Iterable
from importlib.metadata import PackageNotFoundError, requires
from importlib.util import find_spec

from verify.errors import InputError

_PACKAGE_OF_MODULE = {"flint": "python-flint", "z3": "z3-solver"}

FOR_WORKERS = ("pebble", "psutil")
FOR_PRECISE_VALUES = ("flint", "gmpy2", "mpmath")
FOR_LOADING_CLAIMS = (*FOR_PRECISE_VALUES, "hypothesis", "numba", "sympy", "z3")
FOR_CHECKING_CLAIMS = (*FOR_LOADING_CLAIMS, *FOR_WORKERS, "pylatexenc")
FOR_HTML = ("jinja2", "latex2mathml", "matplotlib")


def require_modules(job: str, modules: Iterable[str]) -> None:
    """Raise InputError, with the pip command to run, unless all these modules are installed."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(how_to_install(job, missing))


def how_to_install(job: str, modules: Iterable[str]) -> str:
    """Say that a job needs these modules, and give the pip command for versions that we support."""
    packages = sorted({_PACKAGE_OF_MODULE.get(module, module) for module in modules})
    supported = _requirements()
    command = shlex.join(
        [sys.executable, "-m", "pip", "install", *(supported.get(name, name) for name in packages)]
    )
    verb = "is" if len(packages) == 1 else "are"
    return f"{job} needs {', '.join(packages)}, which {verb} not installed. Run: {command}"


def is_dependency(module: str) -> bool:
    """Tell whether a full installation of this package would bring the top-level module."""
    return _PACKAGE_OF_MODULE.get(module, module) in _requirements()


def _requirements() -> dict[str, str]:
    """Return the requirement of each dependency in our metadata, by the name of its package."""
    try:
        listed = requires("geomatch-verify") or []
    except PackageNotFoundError:  # run from a clone that was never installed
        return {}
    return {re.split(r"[^\w-]", line)[0]: line for line in listed if "extra ==" not in line}
