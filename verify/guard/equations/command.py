"""Define ``geomatch guard``, which checks a solver for the paper's gap-density equations."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from verify.errors import InputError
from verify.guard import options
from verify.guard.judgement import require_settings
from verify.guard.refinement import steps_of_resolutions
from verify.parameters import float_c, read_c, read_tau


def guard(
    c: Annotated[
        str,
        typer.Option(
            "--c",
            metavar="C",
            help="The parameter c of the equation that was solved: the matching radius times the "
            "number of points. Give inf for matching at any distance, whose solution is called g.",
        ),
    ],
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help=options.FILES)
    ] = None,
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="MODULE:FUNCTION",
            help="A Python solver to run in place of reading files. It takes the keywords c, tau "
            "and resolution, and returns the arrays (x, values).",
        ),
    ] = None,
    resolution: Annotated[
        list[int] | None,
        typer.Option(
            min=1,
            help="With --solver, a resolution to run it at; repeat the option for several (400, "
            "800 and 1600 by default). With files that all have the same x, how fine the solver "
            "was, once for each file.",
        ),
    ] = None,
    tau: Annotated[
        str | None,
        typer.Option(
            metavar="T",
            help="The time τ, from 0 to 1, at which to judge the solver; by default the time that "
            "the file states, or else 1.",
        ),
    ] = None,
    k: Annotated[
        int | None,
        typer.Option(
            "--k",
            min=1,
            max=10**6,
            help="Judge a solver for the discrete equations, in which every length x is a multiple "
            "of 1/k.",
        ),
    ] = None,
    tol: Annotated[float, typer.Option(help="The largest relative L1 error that passes.")] = 1e-3,
    order: options.Order = None,
    cell_averages: Annotated[
        bool,
        typer.Option(
            "--cell-averages",
            help="The solver's values are averages over adjoining cells, and x holds the cells' "
            "centres, or their left edges if it starts at 0.",
        ),
    ] = False,
    x: options.X = None,
    y: options.Y = None,
    x_at: options.XAt = None,
    sizes: options.Sizes = None,
    time_from: options.TimeFrom = None,
    baseline: options.BaselineFile = None,
    update_baseline: options.Update = False,
    json: options.Json = None,
    plot: options.Plot = None,
) -> None:
    """Check a solver for the paper's equations for the density of gaps between unmatched points.

    For a coagulation solver, use geomatch coagulation.

    Exits with 0 (passed), 1 (failed), 2 (bad input) or 3 (inconclusive).
    """
    from verify.guard.equations import report
    from verify.guard.equations.judgement import judge
    from verify.guard.equations.problem import Problem
    from verify.guard.equations.sample import common_time, make_samples
    from verify.guard.equations.solvers import RESOLUTIONS, explained, find_solver, run_solver
    from verify.guard.files import read_with_sizes
    from verify.guard.files.request import GAPS, x_option
    from verify.guard.rows import checked_x_at, reading_notes
    from verify.guard.time_units import in_the_unit_of

    files, resolutions = files or [], resolution or RESOLUTIONS
    if bool(files) == bool(solver):
        raise InputError("give either result files, or --solver")
    steps = steps_of_resolutions(resolution, len(files)) if files and resolution else None
    if solver and (x or y or x_at or sizes or time_from):
        raise InputError(
            "--x, --y, --x-at, --sizes and --time-from describe files, so they do not go with "
            "--solver"
        )
    if cell_averages and checked_x_at(x_at) == "point":
        raise InputError("give --cell-averages or --x-at point, not both")
    require_settings(tol, order, len(files or resolutions))
    outputs = options.Outputs(baseline, update_baseline, json, plot)
    outputs.require_usable([*files, *(sizes or [])])

    width, time = float_c(read_c(c)), None if tau is None else float(read_tau(tau))
    request = replace(GAPS, x=x_option(x), y=y, time=time, time_from=time_from)
    tables = [in_the_unit_of(table, time) for table in read_with_sizes(files, sizes or [], request)]
    problem = Problem(width, common_time(tables) if time is None else time, k)
    problem.require_gaps()
    if solver:
        function = find_solver(solver)
        with explained("the function given with --solver failed"):
            samples = run_solver(function, problem, resolutions, cell_averages)
    else:
        samples = make_samples(tables, problem, cell_averages, checked_x_at(x_at, tables))
    if steps:
        samples = [replace(sample, step=step) for sample, step in zip(samples, steps, strict=True)]

    judgement = judge(samples, problem, tol, order)
    judgement.notes += reading_notes(tables)

    def drawn(file_format: str) -> bytes:
        from verify.guard.equations.plot import render

        return render(judgement, file_format)

    outputs.conclude(
        judgement,
        judgement.baseline,
        lambda: report.describe(judgement),
        lambda: report.render(judgement),
        drawn,
    )
