"""Tell the user which packages to install when a command needs a dependency that is missing."""

import re
import shlex
import sys
from collections.abc import Iterable
from importlib import import_module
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
    """Raise InputError, with the pip command to run, unless all of ``modules`` are installed.

    ``job`` names the work that needs the modules, such as "simulate", for the message.
    """
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(how_to_install(job, missing))


def require_matplotlib(job: str) -> None:
    """Import Matplotlib before the work starts, and raise InputError if that is not possible."""
    require_modules(job, ["matplotlib"])
    try:
        import_module("matplotlib")
    except UnicodeDecodeError:
        raise InputError(
            f"{job} needs Matplotlib, which cannot start because your matplotlibrc file is not in "
            "UTF-8. Save that file as UTF-8"
        ) from None


def how_to_install(job: str, modules: Iterable[str]) -> str:
    """Return a message that says which missing packages a job needs, with the pip command that
    installs supported versions of them.
    """
    packages = sorted({_PACKAGE_OF_MODULE.get(module, module) for module in modules})
    supported = _requirements()
    command = shlex.join(
        [sys.executable, "-m", "pip", "install", *(supported.get(name, name) for name in packages)]
    )
    verb = "is" if len(packages) == 1 else "are"
    return f"{job} needs {', '.join(packages)}, which {verb} not installed. Run: {command}"


def is_dependency(module: str) -> bool:
    """Tell whether a top-level module belongs to a required dependency of geomatch-verify."""
    return _PACKAGE_OF_MODULE.get(module, module) in _requirements()


def _requirements() -> dict[str, str]:
    """Map the name of each required dependency of geomatch-verify to its requirement string, such
    as "scipy>=1.11". The map is empty if geomatch-verify itself is not installed.
    """
    try:
        listed = requires("geomatch-verify") or []
    except PackageNotFoundError:  # run from a clone that was never installed
        return {}
    return {re.split(r"[^\w-]", line)[0]: line for line in listed if "extra ==" not in line}
