"""Print the default output of ``geomatch verify``: a summary that fits on one screen, unless some
claim does not come out as expected.
"""

from rich.text import Text

from verify import printing
from verify.audit import terminal
from verify.audit.errata import counts, errata
from verify.audit.runner import Verification
from verify.audit.terminal import styled

SCREEN = 40
"""The most lines that the summary may take when every claim comes out as expected."""
MOST_CLAIMS = 12
"""The largest number of selected claims that the summary lists one by one. With more, it lists only
the gravest errata.
"""


def show(verification: Verification) -> None:
    console = printing.console()
    before = [*terminal.theorems(verification), Text(counts(verification), "bold")]
    after = [
        Text("\nFor details add --all or --html FILE, or run e.g. `geomatch explain Eq. 34`."),
        Text("`geomatch patch paper.tex` gives the corrections as a diff of the paper's LaTeX."),
        terminal.closing(verification),
    ]
    room = SCREEN - sum(len(console.render_lines(block)) for block in (*before, *after))
    lines = (
        _chosen(verification)
        if len(verification.results) <= MOST_CLAIMS
        else _gravest(verification)
    )
    if len(lines) > room:
        lines = [
            *lines[: max(room - 1, 0)],
            Text(f"  and {len(lines) - max(room - 1, 0)} more", "dim"),
        ]
    for block in before:
        console.print(block)
    for line in lines:
        console.print(line, no_wrap=True, overflow="ellipsis")
    for block in (*terminal.surprises(verification), *after):
        console.print(block)


def _chosen(verification: Verification) -> list[Text]:
    """Return one line for each claim that was checked, with its verdict, place and title."""
    return [
        Text.assemble(
            "  ",
            styled(result.verdict),
            " " * (11 - len(result.verdict)),
            f"{claim.place or claim.id}: {claim.title}",
        )
        for claim, result in verification.results
    ]


def _gravest(verification: Verification) -> list[Text]:
    """Return one line for each erratum, the gravest first, with its kind, place and title."""
    return [
        Text.assemble(
            (f"  {erratum.consequence:<16}", "magenta"),
            f"{erratum.claim.place}: {erratum.claim.title}",
        )
        for erratum in errata(verification)
    ]
