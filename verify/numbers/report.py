"""Present the results of ``geomatch simulate``, as a table on the terminal or as JSON."""

import json
from dataclasses import asdict

from rich import box
from rich.table import Table

from proofs_checks.findings import counted
from verify import printing
from verify.numbers.simulation import CONFIDENCE, Estimate, Simulation

FORMAT = 1


def render(simulation: Simulation, online: Estimate, optimum: Estimate | None) -> str:
    """Return the JSON report of a simulation: its parameters, and the estimated means of the online
    algorithm CLOSEST and of the best offline matching.
    """
    report = {
        "format": FORMAT,
        **asdict(simulation),
        "c": "inf" if simulation.is_metric else simulation.c,
        "arrivals": simulation.arrivals,
        "quantity": "cost" if simulation.is_metric else "matched fraction",
        "confidence": CONFIDENCE,
        "closest": asdict(online),
        "offline_optimum": optimum and asdict(optimum),
    }
    return json.dumps(report, indent=2, allow_nan=False) + "\n"


def show(simulation: Simulation, online: Estimate, optimum: Estimate | None) -> None:
    """Print a simulation's parameters, and a table of its estimated means beside their limits."""
    table = Table(
        "Total edge length" if simulation.is_metric else "Matched fraction",
        "Mean",
        f"{CONFIDENCE:.0%} interval",
        *(["Exact mean"] if simulation.circle else []),
        "Limit as n → ∞",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
    )
    for name, estimate in [("CLOSEST", online), ("offline optimum", optimum)]:
        if estimate is None:
            continue
        exact = "out of reach" if estimate.exact is None else f"{estimate.exact:.6g}"
        interval = estimate.interval and "[{:.6g}, {:.6g}]".format(*estimate.interval)
        limit = "not given" if estimate.limit is None else f"{estimate.limit:.6g}"
        table.add_row(
            name,
            f"{estimate.mean:.6g}",
            interval or "needs 2 replicas",
            *([exact] if simulation.circle else []),
            limit,
        )
    console = printing.console()
    console.print(
        f"n = {simulation.n:,}, c = {simulation.c:g}, τ = {simulation.tau:g} "
        f"({counted(simulation.arrivals, 'arrival')}), {counted(simulation.replicas, 'replica')}, "
        f"seed {simulation.seed}{', on the circle' if simulation.circle else ''}\n"
    )
    console.print(table)
    if online.out_of_reach:
        console.print(
            f"\nThe exact mean is not shown, because for these parameters {online.out_of_reach}."
        )
    elif not simulation.circle:
        console.print(
            "\nEach confidence interval is for the mean at this finite n, so it need not contain "
            "the limit as n → ∞."
        )
