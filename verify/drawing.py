"""Draw figures that come out the same on every machine, whatever the user's matplotlibrc says."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

from matplotlib import rc_context, rcParamsDefault


def own_style(changes: Mapping[str, object]) -> AbstractContextManager[None]:
    """Return a context in which Matplotlib uses its built-in defaults, updated with ``changes``.

    The user's matplotlibrc is ignored because it can break a figure: ``text.usetex``, for example,
    sends each label through LaTeX.
    """
    parameters: Any = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    return rc_context(parameters | changes)
