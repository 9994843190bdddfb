"""Define the command ``geomatch simulate``, which runs online matching on random graphs."""

import math
from pathlib import Path
from typing import Annotated

import typer

from verify import installation, output
from verify.errors import InputError
from verify.options import Jobs, Scheduler, Seed
from verify.parameters import float_c, read_c, read_tau


def simulate(
    n: Annotated[
        int,
        typer.Option(
            "--n",
            min=1,
            max=10**18,
            help="The number of offline vertices: the random points that wait to be matched.",
        ),
    ],
    c: Annotated[
        str,
        typer.Option(
            "--c",
            metavar="C",
            help="Two points can be matched if they are within the distance C/n. With inf any two "
            "can, and the total length of the edges is reported instead of the matched fraction.",
        ),
    ] = "1",
    tau: Annotated[
        str | None,
        typer.Option(
            metavar="T",
            help="The number of arriving points as a fraction of n, from 0 to 1; 1 by default. "
            "With --c inf it must be below 1, unless --circle is given.",
        ),
    ] = None,
    circle: Annotated[
        bool,
        typer.Option(
            "--circle",
            help="Put the points on a circle instead of the interval from 0 to 1, and show the "
            "exact mean at this n instead of the best offline matching.",
        ),
    ] = False,
    replicas: Annotated[
        int,
        typer.Option(
            min=1, max=10**7, help="The number of independent random graphs to average over."
        ),
    ] = 10,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the parameters and results here, as JSON."),
    ] = None,
) -> None:
    """Simulate the paper's online matching algorithm, CLOSEST, on random graphs.

    CLOSEST matches each arriving point to the nearest of n random points that is
    still free and within the radius c/n. The command prints the mean fraction of
    the n points that are matched, beside its limit as n → ∞ and the best offline
    matching, which knows all arrivals in advance.

    Example: geomatch simulate --n 100000 --c 1 --replicas 20
    """
    exact_c = read_c(c)
    has_no_limit_at_one = exact_c is None and not circle
    if has_no_limit_at_one and tau is None:
        raise InputError(
            "--c inf needs a --tau below 1, or --circle: at the default τ = 1 the total length of "
            "the edges has no finite limit as n grows"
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
