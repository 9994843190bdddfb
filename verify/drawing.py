"""Draw figures that come out the same on every machine, whatever the user's matplotlibrc says."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

from matplotlib import rc_context, rcParamsDefault


def own_style(changes: Mapping[str, object]) -> AbstractContextManager[None]:
    """Return a context with Matplotlib's built-in defaults and these changes to them.

    A user's own parameters can break a figure: ``text.usetex`` sends each label through LaTeX.
    """
    parameters: Any = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    return rc_context(parameters | changes)
