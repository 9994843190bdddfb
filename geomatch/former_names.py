"""Keep the former names of a dataclass's fields working, for programs that were written earlier."""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def with_former_names(**current_names: str) -> Callable[[Class], Class]:
    """Return a decorator that lets a dataclass accept the former names of its renamed fields.

    A former name then works as a keyword argument and as an attribute.

    >>> from dataclasses import dataclass
    >>> @with_former_names(size="length")
    ... @dataclass
    ... class Gap:
    ...     length: int
    >>> Gap(size=3), Gap(length=3).size
    (Gap(length=3), 3)
    """

    def decorate(cls: Class) -> Class:
        initialise = cls.__init__  # type: ignore[misc]

        @wraps(initialise)
        def initialise_by_either_name(self: Any, *arguments: Any, **keywords: Any) -> None:
            # dataclasses.replace passes every current name too, so a former one has to win.
            for former in current_names.keys() & keywords.keys():
                keywords[current_names[former]] = keywords.pop(former)
            initialise(self, *arguments, **keywords)

        cls.__init__ = initialise_by_either_name  # type: ignore[misc]
        for former, current in current_names.items():
            setattr(cls, former, property(attrgetter(current)))
        return cls

    return decorate
