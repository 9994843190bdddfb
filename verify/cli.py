"""The ``geomatch`` command."""

from importlib.metadata import version
from typing import Annotated

import typer

from verify.audit.command import verify
from verify.audit.explain_command import explain
from verify.audit.try_command import try_edit
from verify.coverage.command import coverage
from verify.endings import honest_exit
from verify.guard.coagulation.command import coagulation
from verify.guard.equations.command import guard
from verify.numbers.simulate_command import simulate
from verify.numbers.value_command import value
from verify.patch.command import patch
from verify.process import collect_garbage_rarely

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (verify, explain, coverage, patch, value, simulate, guard, coagulation):
    app.command()(command)
    if command is explain:
        # A piece of LaTeX may start with a minus sign, and is no option then.
        app.command("try", context_settings={"ignore_unknown_options": True})(try_edit)
app.command("golovin", help="Another name for coagulation, whose defaults are Golovin's case.")(
    coagulation
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"geomatch-verify {version('geomatch-verify')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Check the paper "Online Matching in Geometric Random Graphs" by machine."""


def main() -> None:
    collect_garbage_rarely()
    with honest_exit():
        app(prog_name="geomatch")
