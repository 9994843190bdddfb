"""Define the options of the command ``geomatch coagulation``, also named ``geomatch golovin``."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from verify.guard import options


def coagulation(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=options.FILES)],
    kernel: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The rate at which particles of volumes x and y merge: additive, b (x + y); "
            "constant, b; or multiplicative, b x y.",
        ),
    ] = "additive",
    start: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The distribution of the particles' volumes at time 0: exponential, gamma or "
            "monodisperse.",
        ),
    ] = "exponential",
    shape: Annotated[
        float | None,
        typer.Option(
            metavar="NU",
            help="The shape parameter of the initial gamma distribution, for --start gamma: from "
            "0.1 to 100, where 1 is the exponential.",
        ),
    ] = None,
    b: Annotated[
        float,
        typer.Option("--b", help="The coefficient b of the coagulation kernel, as in b (x + y)."),
    ] = 1,
    n0: Annotated[
        float, typer.Option(help="The number, or number concentration, of particles at time 0.")
    ] = 1,
    v0: Annotated[
        float | None,
        typer.Option(help="The mean volume, or mass, of the particles at time 0; 1 by default."),
    ] = None,
    r0: Annotated[
        float | None,
        typer.Option(help="The radius of a particle of the initial mean volume, in place of --v0."),
    ] = None,
    time: Annotated[
        float | None,
        typer.Option(
            help="The simulated time at which to judge the solver; by default the time that the "
            "file states. Moments are judged at all times up to this one."
        ),
    ] = None,
    size: Annotated[
        str,
        typer.Option(
            metavar="KIND",
            help="What the particle sizes x in the files are: volume (also for masses), radius or "
            "diameter.",
        ),
    ] = "volume",
    values: Annotated[
        str,
        typer.Option(
            metavar="KIND",
            help="What the files hold. dN is the number of particles in each bin, and dN/dx, "
            "dN/dlnx and dN/dlog10x are densities in the size x. Write dV for dN if the values are "
            "volumes, and r for x if they are per radius. Or give particles for a list of "
            "particles, or moments for M0, M1 and M2 over time.",
        ),
    ] = "dN",
    density: Annotated[
        float | None,
        typer.Option(
            help="The particles' mass per volume, if the files hold masses in place of volumes: "
            "in dV values, in the second column of --y, or in M1 and M2."
        ),
    ] = None,
    weight: Annotated[
        float | None,
        typer.Option(
            help="With --values particles: how many real particles each listed one stands for, "
            "if no column holds their weights; 1 by default."
        ),
    ] = None,
    x: options.X = None,
    y: Annotated[
        str | None,
        typer.Option(
            "--y",
            metavar="NAME[,NAME]",
            help="The column or variable that holds the solver's values, by name or by position "
            "from 1. Give NUMBER,VOLUME for a two-moment scheme, or M0,M1,M2 with --values "
            "moments.",
        ),
    ] = None,
    x_at: options.XAt = None,
    sizes: options.Sizes = None,
    time_from: options.TimeFrom = None,
    replicas: Annotated[
        bool,
        typer.Option(
            "--replicas",
            help="The files are independent random runs of one simulation, and not runs at "
            "different resolutions.",
        ),
    ] = False,
    resolution: Annotated[
        list[float] | None,
        typer.Option(
            help="How fine the solver was, if all files have the same bins. Give it once for each "
            "file, in their order. Twice the resolution means half the solver's step."
        ),
    ] = None,
    tol: Annotated[
        float | None,
        typer.Option(
            help="The largest relative error that passes; by default 0.01 for a single file. For "
            "random runs, the bias that is allowed beyond chance; by default 0.001."
        ),
    ] = None,
    order: options.Order = None,
    baseline: options.BaselineFile = None,
    update_baseline: options.Update = False,
    json: options.Json = None,
    plot: options.Plot = None,
) -> None:
    """Check a coagulation solver's output against an exact solution of Smoluchowski's equation.

    The default is Golovin's case: the additive kernel, with exponential initial volumes.

    Exits with 0 (passed), 1 (failed), 2 (bad input) or 3 (inconclusive).
    """
    from verify.guard.coagulation import call

    outputs = options.Outputs(baseline, update_baseline, json, plot)
    outputs.require_usable([*files, *(sizes or [])])
    judgement = call.judge_results(
        files,
        kernel=kernel,
        start=start,
        shape=shape,
        b=b,
        n0=n0,
        v0=v0,
        r0=r0,
        time=time,
        size=size,
        values=values,
        density=density,
        weight=weight,
        x=x,
        y=y,
        x_at=x_at,
        sizes=sizes or [],
        time_from=time_from,
        replicas=replicas,
        resolutions=resolution or None,
        tol=tol,
        order=order,
    )
    outputs.conclude(
        judgement,
        judgement.baseline,
        partial(call.as_text, judgement),
        partial(call.as_json, judgement),
        partial(call.as_picture, judgement),
    )
