"""Declare the options that ``guard`` and ``coagulation`` share, and write their output files."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from verify import output
from verify.errors import ExitStatus, InputError
from verify.guard.judgement import Judgement, Status
from verify.installation import require_matplotlib

if TYPE_CHECKING:
    from verify.guard.baseline import Baseline

PLOT_FORMATS = ("png", "svg", "pdf")
FILES = (
    "Your solver's output, as text, .npy, .npz, .mat, NetCDF or HDF5. Give one file for each "
    "resolution to test whether the solver converges."
)

X = Annotated[
    str | None,
    typer.Option(
        "--x",
        metavar="NAME[,NAME]",
        help="The column or variable that holds the sizes x, by name or by position from 1. Give "
        "two for the left and right edges of the bins.",
    ),
]
Y = Annotated[
    str | None,
    typer.Option(
        "--y",
        metavar="NAME",
        help="The column or variable that holds the solver's values, by name or by position "
        "from 1.",
    ),
]
XAt = Annotated[
    str | None,
    typer.Option(
        metavar="PLACE",
        help="Where in its bin each size x lies: left, right or centre. Give point if the values "
        "belong to x itself and not to a bin.",
    ),
]
Sizes = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        help="A separate file that holds the sizes x, for result files that hold only values. Give "
        "it once for all results, or once for each.",
    ),
]
TimeFrom = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The column or variable that holds the times, by name or by position from 1.",
    ),
]
Order = Annotated[
    float | None,
    typer.Option(
        help="Require the error to fall at this order as the resolution is refined: 2 means that "
        "halving the step quarters the error. Needs two resolutions or more."
    ),
]
BaselineFile = Annotated[
    Path | None,
    typer.Option(
        help="A file of errors from an earlier run, made with --update-baseline. Fail if an error "
        "has grown by more than 10% since then."
    ),
]
Update = Annotated[
    bool,
    typer.Option(
        "--update-baseline",
        help="Write this run's errors to the --baseline file, if the solver passes, instead of "
        "comparing them with it.",
    ),
]
Json = Annotated[Path | None, typer.Option(help="Also write the report to this file, as JSON.")]
Plot = Annotated[
    Path | None,
    typer.Option(
        help="Plot your result, the exact solution, the error and its convergence in this file "
        "(.png, .svg or .pdf)."
    ),
]


@dataclass(frozen=True)
class Outputs:
    """The files that a user named for the baseline of errors, the JSON report and the plot."""

    baseline: Path | None
    update_baseline: bool
    json: Path | None
    plot: Path | None

    def require_usable(self, files: Sequence[Path]) -> None:
        """Raise InputError, before any work is done, if a baseline, report or plot could not be
        handled.

        ``files`` are the command's inputs, which no output may overwrite.
        """
        baseline, updated = self.baseline, self.update_baseline
        if updated and not baseline:
            raise InputError("--update-baseline needs --baseline FILE")
        if baseline and not updated and not os.path.exists(baseline):  # noqa: PTH110
            raise InputError(
                f"the baseline {baseline} does not exist; create it with --update-baseline"
            )
        if self.plot and self.plot.suffix[1:].lower() not in PLOT_FORMATS:
            raise InputError(f"--plot must end in .png, .svg or .pdf, got {self.plot}")
        if self.plot:
            require_matplotlib("--plot")
        output.require_writable(
            {"--json": self.json, "--plot": self.plot, "--baseline": baseline if updated else None},
            inputs=[*files, *filter(None, [None if updated else baseline])],
        )

    def conclude(
        self,
        judgement: Judgement,
        baseline: "Baseline",
        text: Callable[[], str],
        json: Callable[[], str],
        plot: Callable[[str], bytes],
    ) -> NoReturn:
        """Check or update the baseline, write and print the reports, and exit with the solver's
        status.

        The reports are passed as functions and made last, since the baseline can change the status.
        """
        new_baseline = None
        if self.baseline and self.update_baseline:
            new_baseline = baseline.updated(self.baseline, judgement)
        elif self.baseline:
            baseline.hold_to(self.baseline, judgement)
        if self.json:
            output.write(self.json, json())
        if self.plot:
            output.write(self.plot, plot(self.plot.suffix[1:].lower()))
        report = text()
        if self.baseline and new_baseline:  # last, so that a failure above keeps the old baseline
            output.write(self.baseline, new_baseline)
        print(report)
        statuses = {Status.PASSED: ExitStatus.PASSED, Status.FAILED: ExitStatus.FAILED}
        raise typer.Exit(statuses.get(judgement.status, ExitStatus.INCONCLUSIVE))
