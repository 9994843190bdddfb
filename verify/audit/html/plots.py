"""Draw the plots of the HTML report, which compare simulated or exact values at finite n with their
limits. The simulations take their seed from the verification.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import geomatch
from geomatch.walk import small_first_generative
from proofs_checks.beyond.solutions.ratio_bound import WORST_C
from proofs_checks.context import Context
from proofs_checks.paper.fluid import gap_equation
from proofs_checks.paper.offline.stationary_density import density_at
from proofs_checks.result import Result

THEORY: dict[str, Any] = {"color": "#c2410c", "linewidth": 1.6, "zorder": 3}
SIMULATED = "#1d4ed8"


def offline(figure: Figure, context: Context, result: Result) -> None:
    """Plot the size of a maximum matching over n against c, simulated and in the limit."""
    axes, rng, widths = (
        figure.subplots(),
        context.rng("offline figure"),
        np.repeat(np.arange(0.25, 6.1, 0.25), 5),
    )
    sizes = [
        geomatch.small_first(rng.random(100), rng.random(100), c / 100).size / 100 for c in widths
    ]
    axes.plot(widths, sizes, "+", color=SIMULATED, alpha=0.6, label="simulated, n = 100")
    _curve(axes, np.linspace(0.001, 6, 200), geomatch.offline_fraction, "limit, c/(c + ½)")
    axes.set(xlabel="c", ylabel="matching size / n", ylim=(0, 1))
    axes.legend(loc="lower right")


def ratio(figure: Figure, context: Context, result: Result | None) -> None:
    """Plot CLOSEST's competitive ratio against c, simulated and in the limit, with its minimum."""
    axes, rng, n = figure.subplots(), context.rng("ratio figure"), 100_000
    widths, graph = np.geomspace(0.03, 300, 17), (rng.random(n), rng.random(n))
    ratios = [
        geomatch.closest(*graph, c / n).size / geomatch.small_first(*graph, c / n).size
        for c in widths
    ]
    axes.plot(widths, ratios, "o", color=SIMULATED, markersize=4, label=f"one graph, n = {n:,}")
    _curve(axes, np.geomspace(0.02, 400, 200), geomatch.competitive_ratio, "limit")
    least = WORST_C, float(geomatch.competitive_ratio(WORST_C))
    axes.plot(*least, "v", color="black", zorder=4)
    axes.annotate(
        f"{least[1]:.5f} at c = {least[0]:.3f}",
        least,
        (0, -16),
        textcoords="offset points",
        ha="center",
    )
    axes.set(xscale="log", xlabel="c", ylabel="competitive ratio", ylim=(0.92, 1.003))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="upper right")


def _by_time(
    figure: Figure, context: Context, width: float, end: float, limit: Callable[..., Any], name: str
) -> None:
    """Plot the size of CLOSEST's matching over n, or its cost if ``width`` is infinite, against the
    time τ up to ``end``: ten simulations for each of two values of n, and the limit.

    ``width`` is the paper's c, and ``name`` labels the vertical axis.
    """
    rng = context.rng("time figure", width)
    for axes, n in zip(figure.subplots(1, 2, sharey=True), (100, 10_000), strict=True):
        for replica in range(10):
            servers, arrivals = rng.random(n), rng.random(round(end * n))
            partner = geomatch.closest(servers, arrivals, width / n).partner
            gains = abs(servers[partner] - arrivals) if np.isinf(width) else (partner >= 0) / n
            totals = np.append(0, gains.cumsum())[:: n // 100]
            label = "simulated" if replica == 0 else None
            axes.plot(
                np.linspace(0, end, len(totals)),
                totals,
                color=SIMULATED,
                alpha=0.45,
                linewidth=0.8,
                label=label,
            )
        _curve(axes, np.linspace(0, end, 60), limit, "limit", linestyle="--")
        axes.set(title=f"n = {n:,}", xlabel="τ")
    figure.axes[0].set(ylabel=name)
    figure.axes[1].legend(loc="upper left")


def size(figure: Figure, context: Context, result: Result) -> None:
    """Plot the size of CLOSEST's matching over n against the time τ, at c = 1."""
    limit = partial(geomatch.matched_fraction, 1)
    _by_time(figure, context, 1, 1, limit, "matching size / n")


def cost(figure: Figure, context: Context, result: Result) -> None:
    """Plot the total length of CLOSEST's edges against the time τ, with no limit on an edge."""
    _by_time(figure, context, np.inf, 0.9, geomatch.metric_cost, "total length of the edges")


def _by_n(
    figure: Figure,
    name: str,
    sizes: list[int],
    curves: Mapping[str, tuple[Callable[[int], float], Any]],
) -> None:
    """Plot two exact means against the number n of vertices, each with its limit as a dashed line.

    ``curves`` maps each legend label to the exact mean, as a function of n, and to its limit.
    """
    axes = figure.subplots()
    for (label, (exact, limit)), marker in zip(curves.items(), "os", strict=True):
        means = [exact(n) for n in sizes]
        axes.plot(
            sizes,
            means,
            marker + "-",
            color=SIMULATED,
            markersize=4,
            linewidth=0.8,
            label=f"exact, {label}",
        )
        line = axes.axhline(limit, linestyle="--", **THEORY)
    line.set_label("limit")
    axes.set(xscale="log", xlabel="n", ylabel=name)
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.legend()


def mean_size(figure: Figure, context: Context, result: Result) -> None:
    def over_n(width: float, n: int) -> float:
        return geomatch.expected_size(n, n, width) / n

    sizes = [2, 3, 5, 10, 20, 100, 1000]
    curves = {f"c = {c}": (partial(over_n, c), geomatch.matched_fraction(c)) for c in (1, 0.5)}
    _by_n(figure, "mean matching size / n", sizes, curves)


def mean_cost(figure: Figure, context: Context, result: Result) -> None:
    def after(tau: float, n: int) -> float:
        return geomatch.expected_cost(n, round(tau * n))

    sizes = [4 * 2**power for power in range(11)]
    curves = {f"τ = {tau}": (partial(after, tau), geomatch.metric_cost(tau)) for tau in (0.75, 0.5)}
    _by_n(figure, "mean total length of the edges", sizes, curves)


def gaps(figure: Figure, context: Context, result: Result) -> None:
    """Plot the limiting density f of the gaps between free vertices over a histogram of the gaps
    that the claim's check simulated.
    """
    axes, edges = figure.subplots(), gap_equation.EDGES
    experiments = _details(result)["experiments"]
    intervals = [experiment["interval"] for experiment in experiments]
    heights = np.mean(intervals, axis=1) / np.diff(edges)
    label = f"simulated, n = {int(experiments[0]['where']['n']):,}"
    axes.bar(
        edges[:-1],
        heights,
        np.diff(edges),
        align="edge",
        color=SIMULATED,
        alpha=0.35,
        edgecolor="white",
        label=label,
    )
    _curve(
        axes,
        np.linspace(0, edges[-1], 321),
        lambda x: geomatch.gap_density(x, gap_equation.TAU, gap_equation.C),
        "f",
    )
    axes.set(xlabel="x, a gap's length times n", ylabel="number of gaps / n, per unit of x")
    axes.legend()


def walk(figure: Figure, context: Context, result: Result) -> None:
    """Plot the stationary density of SMALL-FIRST's random walk ψ over a histogram of one simulated
    walk.
    """
    axes, psi = (
        figure.subplots(),
        small_first_generative(200_000, 1, context.rng("walk figure")).psi,
    )
    counts, edges = np.histogram(psi, np.linspace(-6, 6, 49))
    axes.stairs(
        counts / len(psi) / np.diff(edges),
        edges,
        fill=True,
        color=SIMULATED,
        alpha=0.35,
        label="simulated, n = 200,000",
    )
    _curve(axes, np.linspace(-6, 6, 121), np.vectorize(partial(density_at, c=1)), "π")
    axes.set(xlabel="ψ", ylabel="density")
    axes.legend()


def convergence(figure: Figure, context: Context, result: Result) -> None:
    """Plot how the gap density on a grid of k cells per unit length approaches the continuous
    density f, and how the difference in their masses falls with k.
    """
    densities, errors = figure.subplots(1, 2, width_ratios=(3, 2))
    for k, style in [(1, ":"), (3, "--"), (12, "-")]:
        cells = np.arange(1, 4 * k + 1)
        values = k * np.asarray(geomatch.grid_density(cells, 1, k, 1))
        densities.stairs(
            values,
            np.append(0, cells) / k,
            baseline=None,
            color=SIMULATED,
            linestyle=style,
            label=f"k = {k}",
        )
    _curve(densities, np.linspace(0, 4, 161), lambda x: geomatch.gap_density(x, 1, 1), "f")
    densities.set(xlabel="x", ylabel="density")
    densities.legend()
    measured = _details(result)["runs"][0]
    errors.loglog(measured["k"], measured["errors"], "o", color=SIMULATED, label="measured")
    _curve(
        errors,
        measured["k"],
        lambda ks: [measured["errors"][-1] * ks[-1] / k for k in ks],
        "slope −1",
    )
    errors.set(xlabel="k", ylabel="difference in mass")
    errors.legend(loc="lower left", fontsize="small", handlelength=1)


def _curve(axes: Any, x: Any, function: Callable[..., Any], label: str, **style: str) -> None:
    axes.plot(x, function(x), label=label, **THEORY, **style)


def _details(result: Result) -> Any:
    """Return the figures that the first check of a claim recorded, such as its simulated values."""
    return result.findings[0].evidence.details
