"""Simulation against theory, drawn. What is simulated here uses the run's seed."""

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
    axes, rng, widths = (
        figure.subplots(),
        context.rng("offline figure"),
        np.repeat(np.arange(0.25, 6.1, 0.25), 5),
    )
    sizes = [
        geomatch.small_first(rng.random(100), rng.random(100), each / 100).size / 100
        for each in widths
    ]
    axes.plot(widths, sizes, "+", color=SIMULATED, alpha=0.6, label="simulated, n = 100")
    _curve(axes, np.linspace(0.001, 6, 200), geomatch.offline_fraction, "c/(c + ½)")
    axes.set(xlabel="c", ylabel="size over n", ylim=(0, 1))
    axes.legend(loc="lower right")


def ratio(figure: Figure, context: Context, result: Result | None) -> None:
    axes, rng, n = figure.subplots(), context.rng("ratio figure"), 100_000
    widths, graph = np.geomspace(0.03, 300, 17), (rng.random(n), rng.random(n))
    ratios = [
        geomatch.closest(*graph, each / n).size / geomatch.small_first(*graph, each / n).size
        for each in widths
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
    _by_time(figure, context, 1, 1, lambda tau: geomatch.matched_fraction(1, tau), "size over n")


def cost(figure: Figure, context: Context, result: Result) -> None:
    _by_time(figure, context, np.inf, 0.9, geomatch.metric_cost, "cost")


def _by_n(
    figure: Figure,
    name: str,
    sizes: list[int],
    curves: Mapping[str, tuple[Callable[[int], float], Any]],
) -> None:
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
    curves = {f"c = {it}": (partial(over_n, it), geomatch.matched_fraction(it)) for it in (1, 0.5)}
    _by_n(figure, "mean size over n", sizes, curves)


def mean_cost(figure: Figure, context: Context, result: Result) -> None:
    def after(tau: float, n: int) -> float:
        return geomatch.expected_cost(n, round(tau * n))

    sizes = [4 * 2**power for power in range(11)]
    curves = {f"τ = {it}": (partial(after, it), geomatch.metric_cost(it)) for it in (0.75, 0.5)}
    _by_n(figure, "mean cost", sizes, curves)


def gaps(figure: Figure, context: Context, result: Result) -> None:
    axes, edges = figure.subplots(), gap_equation.EDGES
    experiments = _details(result)["experiments"]
    heights = np.mean([each["interval"] for each in experiments], axis=1) / np.diff(edges)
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
    axes.set(xlabel="x", ylabel="gaps over n, per unit of x")
    axes.legend()


def walk(figure: Figure, context: Context, result: Result) -> None:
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
        label="n = 200,000",
    )
    _curve(axes, np.linspace(-6, 6, 121), np.vectorize(partial(density_at, c=1)), "π")
    axes.set(xlabel="ψ", ylabel="density")
    axes.legend()


def convergence(figure: Figure, context: Context, result: Result) -> None:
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
    errors.loglog(measured["k"], measured["errors"], "o", color=SIMULATED, label="in mass")
    _curve(
        errors,
        measured["k"],
        lambda ks: [measured["errors"][-1] * ks[-1] / k for k in ks],
        "slope −1",
    )
    errors.set(xlabel="k", ylabel="difference")
    errors.legend(loc="lower left", fontsize="small", handlelength=1)


def _curve(axes: Any, x: Any, function: Callable[..., Any], label: str, **style: str) -> None:
    axes.plot(x, function(x), label=label, **THEORY, **style)


def _details(result: Result) -> Any:
    return result.findings[0].evidence.details
