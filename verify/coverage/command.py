"""Define the command ``geomatch coverage``, which compares a user's LaTeX source of the paper with
the version that was checked.
"""

import hashlib
from pathlib import Path
from typing import Annotated

import typer

from verify import installation
from verify.errors import ExitStatus, InputError


def coverage(
    paper: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE",
            help="Your LaTeX source of the paper: the main .tex file, its folder, or a zip or "
            "tarball such as Overleaf and arXiv give.",
        ),
    ],
) -> None:
    """Compare your LaTeX source of the paper with the version that this tool checked.

    That version is called the audited source. The command lists each statement
    and labelled equation, then the claims whose text has changed, and any errata
    that our patch has mended.

    It exits with 0 if the verdicts apply to your source, and with 1 if the text
    of a claim has changed in any way but by `geomatch patch`, or a statement or
    labelled equation is new or gone.

    Example: geomatch coverage paper.tex
    """
    installation.require_modules("coverage", installation.FOR_LOADING_CLAIMS)

    from proofs_checks.catalogue import all_claims
    from proofs_checks.paper.repairs import slips
    from proofs_checks.places import SHA256
    from verify.coverage import report
    from verify.coverage.comparison import SourceComparison
    from verify.coverage.mending import PatchedComparison
    from verify.latex.project import open_project
    from verify.locating.fingerprints import audited
    from verify.locating.survey import survey

    project, known = open_project(paper), audited()
    found, claims = survey(project, known), all_claims().values()
    if not any(block.is_item for block in found.blocks):
        raise InputError(
            f"{paper} has no theorem, proposition, lemma or labelled equation. Give the paper's "
            "main LaTeX file"
        )
    comparison = (
        PatchedComparison(known, found, claims)
        if found.in_place
        else SourceComparison(known.blocks, found.blocks, claims)
    )
    is_audited = hashlib.sha256(project.read(project.main) or b"").hexdigest() == SHA256
    report.show(comparison, slips(known.repairs), project.main, is_audited, found.source.not_found)
    raise typer.Exit(ExitStatus.PASSED if comparison.is_covered else ExitStatus.FAILED)
