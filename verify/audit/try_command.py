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
            help="PLACE names one statement, by its place in the PDF (Lemma 21), its LaTeX label "
            "or its id. PLACE alone prints the LaTeX of our transcription of that statement. OLD "
            "is a piece of that LaTeX that occurs exactly once, and NEW replaces it.",
        ),
    ],
    corrected: Annotated[
        bool,
        typer.Option(
            "--corrected",
            help="For a statement that is false as printed, edit our corrected version of it.",
        ),
    ] = False,
    profile: ProfileOption = Profile.STANDARD,
    seed: Seed = 0,
) -> None:
    """Edit one statement of the paper and check the edited version, for example to see whether a
    constant can be improved.

    Exits with 0 if the edited statement is proved or passes its tests, and with
    1 if a counterexample refutes it. Exits with 3 if the checks cannot decide,
    or if the checker itself fails. Exits with 2 if the edit cannot be parsed,
    or changes text that no check reads.
    """
    installation.require_modules("try", installation.FOR_CHECKING_CLAIMS)

    from verify.audit import edits

    claim, edit = edits.claim_and_edit(words, corrected=corrected)
    if not edit:
        print(edits.shown_text(claim, corrected=corrected))
        return
    old, new = edit
    raise typer.Exit(edits.try_edit(claim, old, new, Context(profile, seed), corrected=corrected))
