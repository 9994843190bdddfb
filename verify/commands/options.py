"""Options that several commands share."""

from typing import Annotated

import typer

Seed = Annotated[int, typer.Option(min=0, help="Seed of all randomness.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="Worker processes; by default one a core, up to 8.")
]
