"""``geomatch verify``."""

from pathlib import Path
from typing import Annotated

import typer

from proofs_checks.context import Context, Profile
from verify import installation, output
from verify.errors import ExitStatus, InputError
from verify.options import Jobs, ProfileOption, Scheduler, Seed, default_time_limit

LONGEST_TIME_LIMIT = 1e9


def verify(
    patterns: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATTERN]...",
            help="Claims to check, by place (Lemma 3, Eq. 34), id or LaTeX label; globs allowed. "
            "By default all.",
        ),
    ] = None,
    profile: ProfileOption = Profile.STANDARD,
    everything: Annotated[
        bool, typer.Option("--all", help="Print every claim and erratum, not one screen.")
    ] = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    time_limit: Annotated[
        float | None,
        typer.Option(help="Seconds for each claim; by default 180, 900 or 14400, by profile."),
    ] = None,
    json: Annotated[Path | None, typer.Option(help="Write the full report as JSON.")] = None,
    junit: Annotated[Path | None, typer.Option(help="Write a JUnit XML report.")] = None,
    html: Annotated[Path | None, typer.Option(help="Write the report as one page.")] = None,
    smtlib: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each solver query into DIR, as a file of its own."),
    ] = None,
) -> None:
    """Check the paper's claims. Exits with 0 when every verdict is the expected one."""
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

    from proofs_checks.catalogue import all_claims
    from verify.audit import json_report, junit_report, smtlib_report, summary, terminal
    from verify.audit.runner import run_claims
    from verify.audit.selection import announce_fates, select
    from verify.progress import progress_bar
    from verify.workers import default_jobs

    claims = select(all_claims().values(), patterns or [])
    announce_fates(claims, patterns or [])
    with progress_bar(len(claims)) as advance:
        run = run_claims(
            claims,
            context,
            jobs=jobs or default_jobs(),
            time_limit=min(time_limit, LONGEST_TIME_LIMIT),
            scheduler=scheduler,
            on_result=lambda claim: advance(claim.id),
        )
    try:  # the files first: a reader of standard output may hang up, as `head` does
        for path, report in [(json, json_report), (junit, junit_report)]:
            if path:
                output.write(path, report.render(run))
        if smtlib:
            output.write_into(smtlib, smtlib_report.files(run))
        if html:
            from verify.audit.html import render

            output.write(html, render(run))
    finally:
        (terminal if everything else summary).show(run)
    raise typer.Exit(ExitStatus.PASSED if run.passed else ExitStatus.FAILED)
