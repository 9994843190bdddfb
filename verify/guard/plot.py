"""A guard's judgement as a picture: the solution, the error and the convergence."""

import io
import warnings

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from geomatch.arguments import Floats
from verify.guard.judgement import Judgement

MOST_POINTS = 4000


def render(judgement: Judgement, file_format: str) -> bytes:
    # A file's name is text, even with a dollar sign in it or a letter that the font lacks.
    with (
        rc_context({"text.parse_math": False, "axes.formatter.use_mathtext": False}),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = Figure(figsize=(13, 4.2), layout="constrained")
        figure.suptitle(f"{judgement.status.upper()}: {judgement.problem}")
        solution, errors, convergence = figure.subplots(1, 3)
        _solution(solution, judgement)
        _errors(errors, judgement)
        _convergence(convergence, judgement)
        for axes in figure.axes:
            axes.grid(alpha=0.25)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(NullFormatter())
        picture = io.BytesIO()
        figure.savefig(picture, format=file_format, dpi=130)
    return picture.getvalue()


def _thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The largest of each run of points, so that a spike stays visible."""
    starts = np.arange(0, len(x), 1 + len(x) // MOST_POINTS)
    largest = np.maximum.reduceat(y, starts)
    return x[starts], np.where(abs(largest) < 1e100, largest, np.nan)


def _solution(axes: Axes, judgement: Judgement) -> None:
    finest = judgement.results[-1]
    x, mass = finest.sample.x, np.cumsum(finest.sample.weights * finest.expected)
    shown = slice(max(8, int(np.searchsorted(mass, 0.98 * mass[-1]))))
    axes.plot(
        *_thinned(x[shown], finest.expected[shown]), color="0.7", linewidth=4, label="reference"
    )
    axes.plot(
        *_thinned(x[shown], finest.sample.values[shown]), "--", color="C3", label="finest result"
    )
    axes.set(title="Solution, over 98% of the mass", xlabel="x", ylabel="density")
    axes.legend()


def _errors(axes: Axes, judgement: Judgement) -> None:
    lines = [
        axes.semilogy(
            *_thinned(each.sample.x, np.maximum(abs(each.sample.values - each.expected), 1e-18))
        )[0]
        for each in judgement.results
    ]
    axes.set(title="Absolute error", xlabel="x")
    axes.legend(
        lines, [f" {each.sample.name[-32:]}" for each in judgement.results], fontsize="small"
    )


def _convergence(axes: Axes, judgement: Judgement) -> None:
    steps = np.array([each.step for each in judgement.results])
    errors = np.clip([each.error for each in judgement.results], 1e-17, 1e100)
    axes.loglog(steps, errors, "o-", color="black")
    axes.axhline(judgement.tol, color="C3", linestyle=":", label="tolerance")
    for at, order in enumerate(judgement.orders):
        if order is not None:
            middle = np.sqrt(steps[at] * steps[at + 1]), np.sqrt(errors[at] * errors[at + 1])
            axes.annotate(f"order {order:.2f}", middle, xytext=(6, -14), textcoords="offset points")
    axes.set(
        title="Convergence",
        xlabel="step",
        ylabel="relative L1 error",
        xlim=(steps[-1] / 1.5, steps[0] * 1.5),
    )
    axes.set_xticks([float(f"{step:.3g}") for step in steps])
    known = np.append(errors[np.isfinite(errors)], judgement.tol)
    axes.set_ylim(known.min() / 5, known.max() * 5)
    axes.legend()
