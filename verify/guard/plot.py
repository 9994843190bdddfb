"""Draw what all plots of a solver's results share: the figure, and the panel of convergence."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, NullFormatter

from verify.drawing import own_style
from verify.guard.bias import Assessment
from verify.guard.convergence import Convergence
from verify.guard.study import COUNT
from verify.printing import printable_lines

MOST_POINTS = 4000
"""The number of points in a curve above which it is thinned before it is drawn."""


@contextmanager
def picture(
    title: str, size: tuple[float, float], file_format: str
) -> Iterator[tuple[Figure, io.BytesIO]]:
    """Yield a figure to draw on, and a buffer that it is saved to when the block ends."""
    # A file's name is text, even with a dollar sign in it or a letter that the font lacks.
    with (
        own_style({"text.parse_math": False}),
        warnings.catch_warnings(action="ignore"),
    ):
        figure, file = Figure(figsize=size, layout="constrained"), io.BytesIO()
        figure.suptitle(title, wrap=True)
        yield figure, file
        for axes in figure.axes:
            axes.grid(alpha=0.25)
            for axis in (axes.xaxis, axes.yaxis):
                if not isinstance(axis.get_major_locator(), FixedLocator):
                    axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(NullFormatter())
        for text in figure.findobj(Text):  # no font can draw a byte that is not UTF-8
            text.set_text(printable_lines(text.get_text().split("\n")))
        figure.savefig(file, format=file_format, dpi=130)


def draw_convergence(
    axes: Axes, studies: Sequence[Convergence], tol: float | None, assessment: Assessment | None
) -> None:
    """Plot a solver's L1 errors against its step size, and label each segment with its order.

    If the grid was not refined, its fixed error distorts those orders, and they are left out.
    """
    keeps_the_grid = assessment is not None and assessment.study.keeps_the_grid
    known = [tol] if tol else []
    for study, colour in zip(studies, ("black", "C4", "C5"), strict=False):
        steps, errors, _ = np.transpose(study.levels)
        errors = np.clip(errors, 1e-17, 1e100)
        axes.loglog(steps, errors, "o-", color=colour, label=study.name)
        known += errors[np.isfinite(errors)].tolist()
        is_upper = len(studies) > 1 and errors[0] >= max(other.levels[0].error for other in studies)
        for at, order in enumerate(study.orders):
            if order is not None and not keeps_the_grid:
                axes.annotate(
                    f"order {order:.2f}",
                    (np.sqrt(steps[at] * steps[at + 1]), np.sqrt(errors[at] * errors[at + 1])),
                    xytext=(-6, 6) if is_upper else (6, -14),
                    textcoords="offset points",
                    horizontalalignment="right" if is_upper else "left",
                    color=colour,
                )
    if tol:
        axes.axhline(tol, color="C3", linestyle=":", label="tolerance")
    axes.set(title="Convergence", xlabel="step", ylabel="relative L1 error")
    if assessment and assessment.study.is_one_run:
        axes.set(title="One run, on several grids")
    elif assessment and keeps_the_grid:
        order = assessment.study.limits[COUNT].order
        title = f"The differences fall at order {order:.2f}" if order else "Convergence"
        axes.set(title=title, xlabel="time step")
    if np.isfinite(steps).all() and steps.min() > 0:
        axes.set_xlim(steps[-1] / 1.5, steps[0] * 1.5)
        axes.set_xticks(steps, [f"{step:.3g}" for step in steps])
    axes.set_ylim(min(known, default=1) / 5, max(known, default=1) * 5)
    axes.legend()
