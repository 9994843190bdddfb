"""Show progress on standard error: as a bar on a terminal, or as an occasional line in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from verify import printing

SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[..., None]]:
    """Show the progress of ``total`` steps of work, and yield a function ``advance(name,
    steps=1)``.

    Call that function whenever steps are finished, with a name for them to display.
    """
    console = printing.console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(
        *columns,
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as progress:
        task = progress.add_task("starting", total=total)
        last_line = time.monotonic()

        def advance(name: str, steps: int = 1) -> None:
            nonlocal last_line
            progress.update(task, advance=steps, description=name)
            if not console.is_terminal and time.monotonic() > last_line + SECONDS_BETWEEN_LINES:
                last_line = time.monotonic()
                console.print(f"[{progress.tasks[0].completed:.0f}/{total}] {name}")

        yield advance
