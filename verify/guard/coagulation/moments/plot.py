"""Plot each of a solver's moments over time against the exact curve, with its error below."""

import numpy as np

from verify.guard.coagulation.headings import title
from verify.guard.coagulation.moments.judgement import MomentJudgement
from verify.guard.coagulation.moments.series import exact_moments
from verify.guard.coagulation.plot import draw_tests
from verify.guard.plot import MOST_POINTS, draw_convergence, picture


@np.errstate(all="ignore")
def render(judgement: MomentJudgement, file_format: str) -> bytes:
    """Return the plot of a solver's moments and their errors, as the bytes of a PNG, SVG or PDF
    file.
    """
    setup, finest = judgement.setup, judgement.series[-1]
    names = finest.names
    side = [] if judgement.mode == "one result" else ["side"]
    size = max(8, 3.6 * len(names) + 4.5 * len(side)), 6
    with picture(f"{judgement.status.upper()}: {title(setup)}", size, file_format) as (
        figure,
        file,
    ):
        panels = figure.subplot_mosaic(
            [[*names, *side], [*(f"{name} errors" for name in names), *side]],
            height_ratios=[2, 1],
            width_ratios=[1] * len(names) + [1.3] * len(side),
        )
        times = np.linspace(0, finest.times[-1], 200)
        for at, curve in enumerate(exact_moments(setup, finest.powers, times)):
            above, below = panels[names[at]], panels[f"{names[at]} errors"]
            below.sharex(above)
            above.plot(times, curve, color="0.72", linewidth=5, label="exact")
            for number, whole in enumerate(judgement.series):
                series = whole.thinned(MOST_POINTS)
                marker = "." if len(series.times) < 30 else ""
                style = f"{marker}-C{number % 10}"
                for axes, values in (above, series.found), (below, 100 * series.residuals):
                    shown = np.where(abs(values[at]) < 1e200, values[at], np.nan)
                    axes.plot(
                        series.times, shown, style, linewidth=1.2, label=f" {series.name[-32:]}"
                    )
            # The axis starts at 0, or rounding would fill the panel of a conserved moment.
            above.set(title=names[at], ylim=(0, max(above.get_ylim()[1], 1.1 * curve.max())))
            above.tick_params(labelbottom=False)
            below.axhline(0, color="0.6", linewidth=0.8)
            low, high = below.get_ylim()
            below.set(xlabel="time", ylabel="error, in %", ylim=(min(low, -0.01), max(high, 0.01)))
        panels[names[0]].legend(fontsize="small")
        if judgement.tests:
            draw_tests(panels["side"], judgement.tests)
        elif judgement.study:
            studies = [judgement.study.convergence(at) for at in range(len(names))]
            studies = [study for study in studies if not study.at_noise] or studies
            draw_convergence(panels["side"], studies, judgement.tol, None)
            panels["side"].set(ylabel="largest relative error")
    return file.getvalue()
