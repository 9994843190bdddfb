"""``geomatch coverage``."""

from pathlib import Path
from typing import Annotated

import typer

from verify.errors import ExitStatus


def coverage(
    paper: Annotated[Path, typer.Argument(metavar="PAPER.tex", help="The main LaTeX file.")],
) -> None:
    """List a source's statements and labelled equations as covered, reworded or missing."""
    from verify.coverage.items import read_items

    items = read_items(paper)

    from proofs_checks.catalogue import all_claims
    from verify.coverage import report as coverage_report
    from verify.coverage.comparison import Status, audited, compare

    known = audited()
    rows = compare(items, known, all_claims().values())
    coverage_report.show(rows, known)
    complete = all(row.status is Status.COVERED for row in rows)
    raise typer.Exit(ExitStatus.PASSED if complete else ExitStatus.FAILED)
