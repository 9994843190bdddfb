"""``geomatch golovin``."""

from pathlib import Path
from typing import Annotated

import typer

from verify.guard import options
from verify.guard.coagulation.setup import checked_setup
from verify.guard.refinement import steps_of_resolutions
from verify.guard.verdict import require_settings


def golovin(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=options.FILES)],
    b: Annotated[float, typer.Option("--b", help="The kernel is b (x + y).")] = 1,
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
            help="dN (in each bin), dN/dx, dN/dlnx, dN/dlog10x, the same with dV, or particles.",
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
            help="The column or variable of the values. Two are the number and the volume.",
        ),
    ] = None,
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
    """Judge a coagulation solver on Golovin's case, the additive kernel from an exponential start.

    A column named replica holds independent random runs. Exits as guard does.
    """
    from verify.guard.coagulation import report
    from verify.guard.coagulation.judgement import judge_tables
    from verify.guard.coagulation.results import request_for
    from verify.guard.files import read_table
    from verify.guard.files.columns import split_names, x_option

    setup = checked_setup(
        b=b,
        n0=n0,
        v0=v0,
        r0=r0,
        time=time,
        size=size,
        values=values,
        density=density,
        weight=weight,
        two_moments=len(split_names(y)) > 1,
    )
    require_settings(tol, order, len(files))
    steps = steps_of_resolutions(resolution or None, len(files))
    outputs = options.Outputs(baseline, update_baseline, json, plot)
    outputs.require_usable(files)
    request = request_for(setup, x_option(x), y, time)
    tables = [read_table(path, request) for path in files]
    judgement = judge_tables(tables, setup, time is not None, tol, order, steps)

    def drawn(file_format: str) -> bytes:
        from verify.guard.coagulation.plot import render

        return render(judgement, file_format)

    outputs.conclude(
        judgement,
        judgement.baseline,
        lambda: report.describe(judgement),
        lambda: report.render(judgement),
        drawn,
    )
