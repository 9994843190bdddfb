"""The options that ``guard`` and ``coagulation`` share, and what is done with them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from verify import output
from verify.errors import ExitStatus, InputError
from verify.guard.judgement import Judgement, Status
from verify.installation import require_modules
from verify.printing import printable_lines

if TYPE_CHECKING:
    from verify.guard.baseline import Baseline

PLOT_FORMATS = ("png", "svg", "pdf")
FILES = "Results as text, .npy, .npz, .mat, NetCDF or HDF5. Several are a refinement study."

X = Annotated[
    str | None,
    typer.Option(
        "--x",
        metavar="NAME[,NAME]",
        help="The column or variable of x, by name or by position from 1. Two are edges.",
    ),
]
Y = Annotated[str | None, typer.Option("--y", metavar="NAME", help="That of the values.")]
XAt = Annotated[
    str | None,
    typer.Option(metavar="PLACE", help="Where in its bin each x is: left, right, centre or point."),
]
Sizes = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="x is in this file. Give it once, or once for each result."),
]
TimeFrom = Annotated[
    str | None, typer.Option(metavar="NAME", help="The column or variable that holds the times.")
]
Order = Annotated[float | None, typer.Option(help="The order of convergence to require.")]
BaselineFile = Annotated[
    Path | None, typer.Option(help="Fail if the errors have grown past this file's.")
]
Update = Annotated[
    bool, typer.Option("--update-baseline", help="Store the errors instead, if the run passes.")
]
Json = Annotated[Path | None, typer.Option(help="Write the report as JSON.")]
Plot = Annotated[
    Path | None, typer.Option(help="Draw solution, error and convergence (.png, .svg, .pdf).")
]


@dataclass(frozen=True)
class Outputs:
    baseline: Path | None
    update_baseline: bool
    json: Path | None
    plot: Path | None

    def require_usable(self, files: Sequence[Path]) -> None:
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
            require_modules("--plot", ["matplotlib"])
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
        """The reports are made last, as the baseline can change the judgement."""
        if self.baseline:
            (baseline.update if self.update_baseline else baseline.hold_to)(
                self.baseline, judgement
            )
        if self.json:
            output.write(self.json, json())
        if self.plot:
            output.write(self.plot, plot(self.plot.suffix[1:].lower()))
        print(printable_lines(text().split("\n")))
        statuses = {Status.PASSED: ExitStatus.PASSED, Status.FAILED: ExitStatus.FAILED}
        raise typer.Exit(statuses.get(judgement.status, ExitStatus.INCONCLUSIVE))
