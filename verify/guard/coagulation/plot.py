"""Plot a solver's volume per ln(radius) against the exact curve, with its error below."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from geomatch.arguments import Floats
from verify.guard.coagulation.headings import title
from verify.guard.coagulation.judgement import SpectrumJudgement
from verify.guard.coagulation.replicas import Tests
from verify.guard.coagulation.spectrum import VOLUME, Spectrum
from verify.guard.plot import MOST_POINTS, draw_convergence, picture


@np.errstate(all="ignore")
def render(judgement: SpectrumJudgement, file_format: str) -> bytes:
    """Return the plot of a solver's spectra and their errors, as the bytes of a PNG, SVG or PDF
    file.
    """
    heading = f"{judgement.status.upper()}: {title(judgement.setup)}"
    side = [] if judgement.mode == "one result" else ["side"]
    with picture(heading, (8 + 4.5 * len(side), 6), file_format) as (figure, file):
        panels = figure.subplot_mosaic(
            [["spectrum", *side], ["errors", *side]],
            height_ratios=[2, 1],
            width_ratios=[2, 1][: 1 + len(side)],
        )
        panels["errors"].sharex(panels["spectrum"])
        _spectra(panels["spectrum"], panels["errors"], judgement)
        if judgement.tests:
            draw_tests(panels["side"], judgement.tests)
        elif side:
            studies = [judgement.comparison.convergence(measure) for measure in range(2)]
            draw_convergence(panels["side"], studies, judgement.tol, judgement.assessment)
    return file.getvalue()


def _spectra(above: Axes, below: Axes, judgement: SpectrumJudgement) -> None:
    setup, finest = judgement.setup, judgement.spectra[-1]
    # Sizes that are given as volumes may be masses, whose radius is not known.
    has_units = setup.has_r0 or setup.size != "volume"
    r0, unit = setup.r0 if has_units else 1, setup.n0 * setup.v0 * (setup.density or 1)
    volumes = np.geomspace(0.3 if setup.start.is_discrete else 0.01, finest.solution.end / 8, 600)
    curves = [(finest.solution, "-", 5, "exact"), (finest.solution.at(0), ":", 1.5, "at time 0")]
    if setup.start.is_discrete:  # whole numbers of monomers have no smooth density to draw
        places, heights = _steps(finest, finest.exact[VOLUME] * unit)
        above.semilogx(r0 * np.cbrt(places), heights, color="0.72", linewidth=5, label="exact")
    for exact, line, width, label in [] if setup.start.is_discrete else curves:
        curve = 3 * unit * volumes**2 * exact.density(volumes)
        above.semilogx(
            r0 * np.cbrt(volumes), curve, line, color="0.72", linewidth=width, label=label
        )
    held = abs(np.nan_to_num(finest.found[VOLUME], posinf=0, neginf=0))
    shown = np.append(volumes, finest.right[held > held.max() / 100])
    above.set_xlim(r0 * np.cbrt(shown.min()), r0 * np.cbrt(shown.max()))
    if shown.max() / shown.min() < 1e6:  # two decades of radius or less may get only one label
        below.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    for number, spectrum in enumerate(judgement.spectra):
        for axes, amounts in (above, spectrum.found), (below, spectrum.found - spectrum.exact):
            places, heights = _steps(spectrum, amounts[VOLUME] * unit)
            name = f" {spectrum.result.name[-32:]}"
            axes.plot(r0 * np.cbrt(places), heights, color=f"C{number}", linewidth=1.2, label=name)
    what = "dm" if setup.density else "dV"
    above.set(title="Volume by log radius", ylabel=f"{what} / d ln r")
    above.tick_params(labelbottom=False)
    above.legend(fontsize="small")
    below.axhline(0, color="0.6", linewidth=0.8)
    below.set(xlabel="radius" if has_units else "radius / R0", ylabel="result − exact")


def _steps(spectrum: Spectrum, amounts: Floats) -> tuple[Floats, Floats]:
    """Return the corners of a step plot: the bins' edges, and their amounts per logarithm of the
    radius.
    """
    edges, stride = spectrum.left, np.full(len(amounts), 1 + len(amounts) // MOST_POINTS)
    if spectrum.solution.start.is_discrete:  # the first bins hold most particles, so all are drawn
        edges = np.where(spectrum.right > 1, np.maximum(edges, 0.5), edges)
        stride = np.minimum(stride, 1 + np.arange(len(amounts)) // 200)
    [kept] = np.nonzero((edges > 0) & (np.arange(len(amounts)) % stride == 0))
    left, right = edges[kept], spectrum.right[kept]
    heights = amounts[kept] / (np.log(right / left) / 3)
    heights = np.where(abs(heights) < 1e100, heights, np.nan)
    return np.column_stack([left, right]).ravel(), np.repeat(heights, 2)


def draw_tests(axes: Axes, tests: Tests) -> None:
    """Draw each statistical test on random runs: the error of their mean, and the range that is
    allowed.
    """
    rows = np.arange(len(tests.names))
    margins, bias = (
        100 * np.nan_to_num(shares, posinf=0, neginf=0) for shares in (tests.margins, tests.bias)
    )
    axes.barh(rows, 2 * margins, 0.6, left=-margins, color="0.85", label="allowed")
    axes.scatter(bias, rows, c=np.where(abs(bias) > margins, "C3", "black"), label="found")
    axes.set_yticks(rows, [name.removeprefix("the ") for name in tests.names])
    axes.set(
        title=f"The mean of {tests.replicas} random runs", xlabel="error, in % of the exact total"
    )
    axes.invert_yaxis()
    axes.legend(fontsize="small")
