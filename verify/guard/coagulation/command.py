"""``geomatch coagulation``, whose other name is ``geomatch golovin``."""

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
            metavar="NAME", help="additive: b (x + y); constant: b; multiplicative: b x y."
        ),
    ] = "additive",
    start: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="The volumes at time 0: exponential, gamma or monodisperse."
        ),
    ] = "exponential",
    shape: Annotated[
        float | None,
        typer.Option(metavar="NU", help="The shape of a gamma start; 1 is the exponential."),
    ] = None,
    b: Annotated[float, typer.Option("--b", help="The kernel's coefficient.")] = 1,
    n0: Annotated[float, typer.Option(help="The initial number of particles.")] = 1,
    v0: Annotated[
        float | None, typer.Option(help="Their mean volume, or mass; 1 by default.")
    ] = None,
    r0: Annotated[float | None, typer.Option(help="Or the radius of that volume.")] = None,
    time: Annotated[
        float | None, typer.Option(help="By default the file's own. It picks one of several.")
    ] = None,
    size: Annotated[
        str, typer.Option(metavar="KIND", help="What x is: volume (or mass), radius or diameter.")
    ] = "volume",
    values: Annotated[
        str,
        typer.Option(
            metavar="KIND",
            help="dN (in each bin), dN/dx, dN/dlnx or dN/dlog10x; the same with dV for dN, or r "
            "for x; particles; or moments.",
        ),
    ] = "dN",
    density: Annotated[
        float | None, typer.Option(help="The dV values are masses, at this density.")
    ] = None,
    weight: Annotated[
        float | None, typer.Option(help="What each particle stands for, unless --y says.")
    ] = None,
    x: options.X = None,
    y: Annotated[
        str | None,
        typer.Option(
            "--y",
            metavar="NAME[,NAME]",
            help="The column or variable of the values. Two are the number and the volume. "
            "For moments, they are M0,M1,M2.",
        ),
    ] = None,
    x_at: options.XAt = None,
    sizes: options.Sizes = None,
    time_from: options.TimeFrom = None,
    replicas: Annotated[
        bool,
        typer.Option("--replicas", help="The files are independent random runs, and no study."),
    ] = False,
    resolution: Annotated[
        list[float] | None,
        typer.Option(
            help="Once for each file, where its bins do not show how fine the solver was. "
            "Twice the resolution is half the step."
        ),
    ] = None,
    tol: Annotated[
        float | None,
        typer.Option(help="The largest relative error that passes; for one result, 0.01."),
    ] = None,
    order: options.Order = None,
    baseline: options.BaselineFile = None,
    update_baseline: options.Update = False,
    json: options.Json = None,
    plot: options.Plot = None,
) -> None:
    """Judge a coagulation solver against an exact solution, by default on Golovin's case.

    Exits with 0 (passed), 1 (failed) or 3 (inconclusive).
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
