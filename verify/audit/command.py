"""Define the command ``geomatch verify``, which checks the paper's statements and writes the
reports.
"""

from pathlib import Path
from typing import Annotated

import typer

from proofs_checks.context import Context, Profile
from verify import installation, output
from verify.errors import ExitStatus, InputError
from verify.options import Jobs, ProfileOption, Scheduler, Seed, default_time_limit

LONGEST_TIME_LIMIT = 1e9
"""The cap, in seconds, on the time limit for one claim. It makes ``--time-limit inf`` finite."""


def verify(
    patterns: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATTERN]...",
            help="Which statements to check; by default all. Name each by its place in the PDF "
            "(Lemma 3, Eq. 34), its LaTeX label, or the id that --all prints for it. The "
            "wildcards * and ? are allowed.",
        ),
    ] = None,
    profile: ProfileOption = Profile.STANDARD,
    everything: Annotated[
        bool,
        typer.Option(
            "--all",
            help="Print every verdict and every correction, in place of a one-screen summary.",
        ),
    ] = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            help="Seconds that the checks of one statement may take. The default is 180 with "
            "--profile quick, 900 with standard and 14400 with deep."
        ),
    ] = None,
    json: Annotated[
        Path | None, typer.Option(help="Write every verdict and its evidence to this JSON file.")
    ] = None,
    junit: Annotated[
        Path | None,
        typer.Option(help="Write a JUnit XML report to this file, with a test for each statement."),
    ] = None,
    html: Annotated[
        Path | None,
        typer.Option(help="Write the full report to this file, as one self-contained web page."),
    ] = None,
    smtlib: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write each question that our proofs put to the theorem prover z3 into DIR, as "
            "an SMT-LIB file that another prover can answer.",
        ),
    ] = None,
) -> None:
    """Check the paper's statements by machine, and report which are proved, which pass their tests
    and which are false as printed.

    Exits with 0 if the run reproduces every verdict on record, the known errata
    included. Exits with 1 if a verdict differs, or if the checker itself fails
    on a statement; the last lines of the output say which.
    """
    context = Context(profile, seed)
    if time_limit is None:
        time_limit = default_time_limit(context)
    if not time_limit > 0:
        raise InputError(f"--time-limit must be a positive number of seconds, got {time_limit}")
    output.require_writable({"--json": json, "--junit": junit, "--html": html})
    if smtlib:
        output.require_folder("--smtlib", smtlib, others=[json, junit, html])
    for_reports = installation.FOR_HTML if html else ()
    installation.require_modules("verify", [*installation.FOR_CHECKING_CLAIMS, *for_reports])
    if html:
        installation.require_matplotlib("--html")

    from proofs_checks.catalogue import all_claims
    from verify.audit import json_report, junit_report, smtlib_report, summary, terminal
    from verify.audit.runner import run_claims
    from verify.audit.selection import announce_fates, select
    from verify.progress import progress_bar
    from verify.workers import default_jobs

    claims = select(all_claims().values(), patterns or [])
    announce_fates(claims, patterns or [])
    with progress_bar(len(claims)) as advance:
        verification = run_claims(
            claims,
            context,
            jobs=jobs or default_jobs(),
            time_limit=min(time_limit, LONGEST_TIME_LIMIT),
            scheduler=scheduler,
            on_result=lambda claim: advance(claim.id),
        )
    try:  # The files come first, because a pipe on standard output may close, as `head` does.
        for path, report in [(json, json_report), (junit, junit_report)]:
            if path:
                output.write(path, report.render(verification))
        if smtlib:
            output.write_into(smtlib, smtlib_report.files(verification))
        if html:
            from verify.audit.html import render

            output.write(html, render(verification))
    finally:
        (terminal if everything else summary).show(verification)
    raise typer.Exit(ExitStatus.PASSED if verification.passed else ExitStatus.FAILED)
