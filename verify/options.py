"""Options that several commands share."""

from typing import Annotated

import typer

from proofs_checks.context import Context, Profile

Seed = Annotated[int, typer.Option(min=0, help="Seed of all randomness.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="Worker processes; by default one a core, up to 8.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
]
ProfileOption = Annotated[Profile, typer.Option(help="How far each check reaches.")]


def default_time_limit(context: Context) -> float:
    return float(context.pick(180, 900, 14_400))
