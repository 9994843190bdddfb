"""``geomatch guard``."""

import math
import os
from pathlib import Path
from typing import Annotated

import typer

from verify import output
from verify.errors import ExitStatus, InputError
from verify.parameters import read_c, read_tau

PLOT_FORMATS = ("png", "svg", "pdf")


def guard(
    c: Annotated[
        str, typer.Option("--c", metavar="C", help="The radius times n; inf is metric matching.")
    ],
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Results as text, .npy, .npz or .mat. Several are a refinement study.",
        ),
    ] = None,
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="MODULE:FUNCTION", help="Run function(c, tau, resolution) -> (x, values)."
        ),
    ] = None,
    resolution: Annotated[
        list[int] | None,
        typer.Option(min=1, help="For --solver; repeat it. By default 400, 800 and 1600."),
    ] = None,
    tau: Annotated[
        str | None, typer.Option(metavar="T", help="By default the file's own, or else 1.")
    ] = None,
    k: Annotated[
        int | None, typer.Option("--k", min=1, max=10**6, help="Judge a grid system, f_k or g_k.")
    ] = None,
    tol: Annotated[float, typer.Option(help="The largest relative L1 error that passes.")] = 1e-3,
    order: Annotated[
        float | None, typer.Option(help="The order of convergence to require.")
    ] = None,
    cell_averages: Annotated[
        bool,
        typer.Option("--cell-averages", help="The values are averages over cells centred on x."),
    ] = False,
    baseline: Annotated[
        Path | None, typer.Option(help="Fail if the errors have grown past this file's.")
    ] = None,
    update_baseline: Annotated[
        bool, typer.Option("--update-baseline", help="Store the errors instead, if the run passes.")
    ] = False,
    json: Annotated[Path | None, typer.Option(help="Write the report as JSON.")] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw solution, error and convergence (.png, .svg, .pdf).")
    ] = None,
) -> None:
    """Judge a solver's results. Exits with 0 (passed), 1 (failed) or 3 (inconclusive)."""
    from verify.guard import baseline as baselines
    from verify.guard import report as guard_report
    from verify.guard.files import read_table
    from verify.guard.judgement import Status, judge, require_settings
    from verify.guard.problem import Problem
    from verify.guard.sample import common_time, make_sample
    from verify.guard.solvers import RESOLUTIONS, explained, find_solver, run_solver

    files, resolutions = files or [], resolution or RESOLUTIONS
    if bool(files) == bool(solver) or (files and resolution):
        raise InputError("give either result files, or --solver with its --resolution")
    if update_baseline and not baseline:
        raise InputError("--update-baseline needs --baseline FILE")
    if baseline and not update_baseline and not os.path.exists(baseline):  # noqa: PTH110
        raise InputError(
            f"the baseline {baseline} does not exist; create it with --update-baseline"
        )
    if plot and plot.suffix[1:].lower() not in PLOT_FORMATS:
        raise InputError(f"--plot must end in .png, .svg or .pdf, got {plot}")
    require_settings(tol, order, len(files or resolutions))
    outputs = {"--json": json, "--plot": plot, "--baseline": baseline if update_baseline else None}
    output.require_writable(
        outputs, inputs=[*files, *filter(None, [None if update_baseline else baseline])]
    )

    width, time = float(read_c(c) or math.inf), None if tau is None else float(read_tau(tau))
    tables = [read_table(path) for path in files]
    time = common_time(tables) if time is None else time
    problem = Problem(width, 1.0 if time is None else time, k)
    problem.require_gaps()
    if solver:
        function = find_solver(solver)
        with explained("the solver failed"):
            samples = run_solver(function, problem, resolutions, cell_averages)
    else:
        samples = [make_sample(table, problem, cell_averages) for table in tables]

    judgement = judge(samples, problem, tol, order)
    if baseline and update_baseline:
        baselines.update(baseline, judgement)
    elif baseline:
        baselines.hold_to(baseline, judgement)
    if json:
        output.write(json, guard_report.render(judgement))
    if plot:
        from verify.guard import plot as guard_plot

        output.write(plot, guard_plot.render(judgement, plot.suffix[1:].lower()))
    print(guard_report.describe(judgement))
    statuses = {Status.PASSED: ExitStatus.PASSED, Status.FAILED: ExitStatus.FAILED}
    raise typer.Exit(statuses.get(judgement.status, ExitStatus.INCONCLUSIVE))
