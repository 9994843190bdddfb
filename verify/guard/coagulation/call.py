"""Run one check of a coagulation solver, for the command line or for ``assert_coagulation``."""

from collections.abc import Sequence
from typing import Any

from verify.errors import InputError
from verify.guard.coagulation import report
from verify.guard.coagulation.inputs import Settings, judge_tables
from verify.guard.coagulation.judgement import SpectrumJudgement
from verify.guard.coagulation.moments import report as moment_report
from verify.guard.coagulation.moments.judgement import MomentJudgement
from verify.guard.coagulation.setup import checked_setup
from verify.guard.coagulation.tables import as_table, request_for
from verify.guard.files import Request, Table, read_with_sizes
from verify.guard.files.request import split_names, x_option
from verify.guard.judgement import require_settings
from verify.guard.refinement import steps_of_resolutions


def judge_results(
    results: Sequence[Any],
    *,
    sizes: Sequence[Any] = (),
    x: str | None = None,
    y: str | None = None,
    time_from: str | None = None,
    replicas: bool = False,
    resolutions: Sequence[float] | None = None,
    tol: float | None = None,
    order: float | None = None,
    **case: Any,
) -> SpectrumJudgement | MomentJudgement:
    """Check the options, read a coagulation solver's results, and judge them.

    The keywords are the options of ``geomatch coagulation``; those that describe the problem and
    the units are passed on to ``checked_setup``. Raise InputError if an option or a result cannot
    be used.
    """
    setup = checked_setup(**case, two_moments=len(split_names(y)) > 1)
    if sizes and setup.values in ("moments", "particles"):
        raise InputError(
            f"--sizes gives the sizes of bins, so it does not go with --values {setup.values}"
        )
    require_settings(tol, order, len(results))
    steps, time = steps_of_resolutions(resolutions, len(results)), case.get("time")
    request = request_for(setup, x_option(x), y, time, time_from, replicas)

    def read(named: tuple[str, Any], wanted: Request) -> Table:
        return as_table(named[1], named[0], wanted)

    tables = read_with_sizes(_named("result", results), _named("sizes", sizes), request, read)
    settings = Settings(time, tol, order, steps, replicas, chose_values=bool(y or setup.weight))
    return judge_tables(tables, setup, settings)


def _named(kind: str, given: Sequence[Any]) -> list[tuple[str, Any]]:
    return [(f"{kind} {number}", source) for number, source in enumerate(given, 1)]


def as_text(judgement: SpectrumJudgement | MomentJudgement) -> str:
    if isinstance(judgement, SpectrumJudgement):
        return report.describe(judgement)
    return moment_report.describe(judgement)


def as_json(judgement: SpectrumJudgement | MomentJudgement) -> str:
    if isinstance(judgement, SpectrumJudgement):
        return report.render(judgement)
    return moment_report.render(judgement)


def as_picture(judgement: SpectrumJudgement | MomentJudgement, file_format: str) -> bytes:
    from verify.guard.coagulation import plot  # Matplotlib is slow to import
    from verify.guard.coagulation.moments import plot as moment_plot

    if isinstance(judgement, SpectrumJudgement):
        return plot.render(judgement, file_format)
    return moment_plot.render(judgement, file_format)
