"""``geomatch simulate``."""

import math
from pathlib import Path
from typing import Annotated

import typer

from verify import installation, output
from verify.errors import InputError
from verify.options import Jobs, Scheduler, Seed
from verify.parameters import float_c, read_c, read_tau


def simulate(
    n: Annotated[int, typer.Option("--n", min=1, max=10**18, help="Offline vertices.")],
    c: Annotated[
        str, typer.Option("--c", metavar="C", help="The radius times n; inf is metric matching.")
    ] = "1",
    tau: Annotated[
        str | None, typer.Option(metavar="T", help="Arrivals over n; 1 by default.")
    ] = None,
    circle: Annotated[
        bool, typer.Option("--circle", help="Run on the circle, beside the exact mean at this n.")
    ] = False,
    replicas: Annotated[int, typer.Option(min=1, max=10**7, help="Independent graphs.")] = 10,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Annotated[Path | None, typer.Option(help="Write the results as JSON.")] = None,
) -> None:
    """Run CLOSEST on random graphs, beside its limit and the offline optimum."""
    exact_c = read_c(c)
    has_no_limit_at_one = exact_c is None and not circle
    if has_no_limit_at_one and tau is None:
        raise InputError(
            "--c inf needs a --tau below 1, or --circle: the cost has no limit at τ = 1"
        )
    exact_tau = read_tau("1" if tau is None else tau, below_one=has_no_limit_at_one)
    output.require_writable({"--json": json})
    for_exact_mean = ["flint"] if circle else []
    installation.require_modules("simulate", ["numba", *installation.FOR_WORKERS, *for_exact_mean])

    from verify.numbers import report
    from verify.numbers.simulation import Simulation
    from verify.progress import progress_bar
    from verify.workers import default_jobs

    # Rounding to a float must not turn τ < 1 into 1.
    time = float(exact_tau) if exact_tau == 1 else min(float(exact_tau), math.nextafter(1, 0))
    simulation = Simulation(n, float_c(exact_c), time, replicas, seed, circle)
    jobs = 1 if scheduler else simulation.jobs_that_fit(jobs or default_jobs())
    with progress_bar(replicas) as advance:
        estimates = simulation.run(jobs, lambda done: advance("replicas", done), scheduler)
    if json:
        output.write(json, report.render(simulation, *estimates))
    report.show(simulation, *estimates)
