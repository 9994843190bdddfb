"""Find the coagulation kernels and initial distributions, so that a new one is one new file."""

import inspect
import pkgutil
from importlib import import_module
from typing import Any


def classes_in(package: str, base: type) -> dict[str, Any]:
    """Return the subclasses of ``base`` that a package's modules define, keyed by ``name``."""
    modules = [
        import_module(f"{package}.{entry.name}")
        for entry in pkgutil.iter_modules(import_module(package).__path__)
    ]
    return {
        found.name: found  # type: ignore[attr-defined]
        for module in modules
        for _, found in inspect.getmembers(module, inspect.isclass)
        if issubclass(found, base) and found.__module__ == module.__name__
    }
