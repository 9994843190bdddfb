"""Assemble the ``geomatch`` command from its subcommands, and run it."""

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
app.command()(verify)
app.command()(explain)
# An argument of `try` is LaTeX. It may start with a minus sign, and is still no option.
app.command("try", context_settings={"ignore_unknown_options": True})(try_edit)
for command in (coverage, patch, value, simulate, guard, coagulation):
    app.command()(command)
app.command(
    "golovin",
    help="Another name for the command `coagulation`, which by default judges a solver on "
    "Golovin's case: the additive kernel, with exponentially distributed initial volumes.",
)(coagulation)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"geomatch-verify {version('geomatch-verify')}")
        raise typer.Exit


# Typer keeps the line breaks in a help text's later paragraphs, so they are wrapped to fit a
# terminal of 80 columns.
@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Judge coagulation solvers against exact solutions, and check a mathematics paper by machine.

    If you write a cloud, aerosol, dust or population-balance code, start with
    `geomatch coagulation --help`. That command compares your code's output with
    an exact solution of Smoluchowski's coagulation equation, and you need not
    know the paper to use it.

    The other commands are about the paper "Online Matching in Geometric Random
    Graphs" (arXiv:2306.07891). They check its statements, correct its LaTeX
    source, compute its quantities, and judge solvers for its equations. Start
    with `geomatch verify`.
    """


def main() -> None:
    """Run the ``geomatch`` command on the arguments in ``sys.argv``, and exit with its status."""
    collect_garbage_rarely()
    with honest_exit():
        app(prog_name="geomatch")
