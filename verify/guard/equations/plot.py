"""Plot a solver's density against the exact one, with its error and its convergence."""

import numpy as np
from matplotlib.axes import Axes

from geomatch.arguments import Floats
from verify.guard.equations.judgement import DensityJudgement
from verify.guard.plot import MOST_POINTS, draw_convergence, picture


def render(judgement: DensityJudgement, file_format: str) -> bytes:
    """Return the plot of a solver's density and errors, as the bytes of an image file."""
    title = f"{judgement.status.upper()}: {judgement.problem}"
    with picture(title, (13, 4.2), file_format) as (figure, file):
        solution, errors, convergence = figure.subplots(1, 3)
        _solution(solution, judgement)
        _errors(errors, judgement)
        draw_convergence(convergence, [judgement.convergence], judgement.tol, judgement.assessment)
    return file.getvalue()


def _thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Reduce a curve to few enough points to draw, keeping the largest y of each group so that a
    spike stays visible.
    """
    starts = np.arange(0, len(x), 1 + len(x) // MOST_POINTS)
    largest = np.maximum.reduceat(y, starts)
    return x[starts], np.where(abs(largest) < 1e100, largest, np.nan)


def _solution(axes: Axes, judgement: DensityJudgement) -> None:
    finest = judgement.results[-1]
    x, mass = finest.sample.x, np.cumsum(finest.sample.weights * finest.expected)
    shown = slice(max(8, int(np.searchsorted(mass, 0.98 * mass[-1]))))
    axes.plot(*_thinned(x[shown], finest.expected[shown]), color="0.7", linewidth=4, label="exact")
    axes.plot(
        *_thinned(x[shown], finest.sample.values[shown]), "--", color="C3", label="finest result"
    )
    axes.set(title="Solution, over 98% of the mass", xlabel="x", ylabel="density")
    axes.legend()


def _errors(axes: Axes, judgement: DensityJudgement) -> None:
    lines = [
        axes.semilogy(
            *_thinned(
                result.sample.x, np.maximum(abs(result.sample.values - result.expected), 1e-18)
            )
        )[0]
        for result in judgement.results
    ]
    axes.set(title="Absolute error", xlabel="x")
    axes.legend(
        lines, [f" {result.sample.name[-32:]}" for result in judgement.results], fontsize="small"
    )
