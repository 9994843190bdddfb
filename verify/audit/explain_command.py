"""Define the command ``geomatch explain``, which checks statements and shows each in full."""

from typing import Annotated

import typer

from proofs_checks.context import Context, Profile
from verify import installation
from verify.errors import ExitStatus
from verify.options import ProfileOption, Seed, default_time_limit


def explain(
    pattern: Annotated[
        list[str],
        typer.Argument(
            metavar="PATTERN",
            help="Which statements to explain. Name each by its place in the PDF (Lemma 3, "
            "Eq. 34), its LaTeX label, or the id that `geomatch verify --all` prints for it. The "
            "wildcards * and ? are allowed.",
        ),
    ],
    profile: ProfileOption = Profile.QUICK,
    seed: Seed = 0,
) -> None:
    """Check one statement of the paper, and show what it says, how it was checked, and its proof or
    its counterexample and correction.
    """
    installation.require_modules("explain", installation.FOR_CHECKING_CLAIMS)

    from proofs_checks.catalogue import all_claims
    from verify.audit import explanation
    from verify.audit.runner import run_claims
    from verify.audit.selection import select
    from verify.workers import default_jobs

    context = Context(profile, seed)
    claims = select(all_claims().values(), pattern)
    verification = run_claims(
        claims, context, jobs=default_jobs(), time_limit=default_time_limit(context)
    )
    explanation.show(verification)
    raise typer.Exit(ExitStatus.PASSED if verification.passed else ExitStatus.FAILED)
