"""Declare the command-line options that several ``geomatch`` commands share."""

from typing import Annotated

import typer

from proofs_checks.context import Context, Profile

Seed = Annotated[
    int, typer.Option(min=0, help="The seed of all random numbers. The same seed repeats a run.")
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, help="The number of worker processes. By default one per core, up to 8."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Run the work on the Dask cluster whose scheduler has this address, instead of in "
        "local processes.",
    ),
]
ProfileOption = Annotated[
    Profile,
    typer.Option(
        help="How much work the checks do. A deeper profile tries more cases and larger sizes, "
        "and takes longer."
    ),
]


def default_time_limit(context: Context) -> float:
    """Return the seconds that checking one claim may take by default, which depend on whether the
    run's profile is quick, standard or deep.
    """
    return float(context.pick(180, 900, 14_400))
