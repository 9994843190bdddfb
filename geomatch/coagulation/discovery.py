"""Finding the kernels and the starts, so that a new one needs only a file of its own."""

import inspect
import pkgutil
from importlib import import_module
from typing import Any


def classes_in(package: str, base: type) -> dict[str, Any]:
    """The subclasses of ``base`` that the package's modules define, by their ``name``."""
    modules = [
        import_module(f"{package}.{each.name}")
        for each in pkgutil.iter_modules(import_module(package).__path__)
    ]
    return {
        found.name: found  # type: ignore[attr-defined]
        for module in modules
        for _, found in inspect.getmembers(module, inspect.isclass)
        if issubclass(found, base) and found.__module__ == module.__name__
    }
