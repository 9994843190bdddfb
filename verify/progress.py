"""Progress on standard error: a bar on a terminal, a line for each step in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[..., None]]:
    """Yields a function to call with the name, and perhaps the number, of finished steps."""
    console = Console(stderr=True, markup=False, highlight=False)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(
        *columns,
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as progress:
        task = progress.add_task("starting", total=total)

        def advance(name: str, steps: int = 1) -> None:
            progress.update(task, advance=steps, description=name)
            if not console.is_terminal:
                console.print(f"[{progress.tasks[0].completed:.0f}/{total}] {name}")

        yield advance
