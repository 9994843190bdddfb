"""``geomatch explain``."""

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
            help="A place such as Lemma 3 or Eq. 34, an id or a label; globs allowed.",
        ),
    ],
    profile: ProfileOption = Profile.QUICK,
    seed: Seed = 0,
) -> None:
    """Check a claim, and show what it says, how it is checked and what came out."""
    installation.require_modules("explain", installation.FOR_CHECKING_CLAIMS)

    from proofs_checks.catalogue import all_claims
    from verify.audit import explanation
    from verify.audit.runner import run_claims
    from verify.audit.selection import select
    from verify.workers import default_jobs

    context = Context(profile, seed)
    claims = select(all_claims().values(), pattern)
    run = run_claims(claims, context, jobs=default_jobs(), time_limit=default_time_limit(context))
    explanation.show(run)
    raise typer.Exit(ExitStatus.PASSED if run.passed else ExitStatus.FAILED)
