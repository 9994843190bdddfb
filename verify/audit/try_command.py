"""``geomatch try``: judge a claim whose statement the user has edited."""

from typing import Annotated

import typer

from proofs_checks.context import Context, Profile
from verify import installation
from verify.options import ProfileOption, Seed


def try_edit(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="PLACE [OLD NEW]",
            help="One claim, by place (Lemma 21), id or label. Then a piece of its statement's "
            "LaTeX that occurs once, and what to put for it. PLACE alone prints that LaTeX.",
        ),
    ],
    corrected: Annotated[
        bool, typer.Option("--corrected", help="Edit the correction of an erratum.")
    ] = False,
    profile: ProfileOption = Profile.STANDARD,
    seed: Seed = 0,
) -> None:
    """Check a claim with a piece of its statement replaced.

    Exits with 0 if the edited statement is proved or supported, with 1 if it is refuted, and with 3
    if it is undecided. Exits with 2 if the edit cannot be read, or no check reads that part.
    """
    installation.require_modules("try", installation.FOR_CHECKING_CLAIMS)

    from verify.audit import edits

    claim, edit = edits.claim_and_edit(words, corrected=corrected)
    if not edit:
        print(edits.shown_text(claim, corrected=corrected))
        return
    old, new = edit
    raise typer.Exit(edits.try_edit(claim, old, new, Context(profile, seed), corrected=corrected))
