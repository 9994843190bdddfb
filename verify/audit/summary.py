"""The run on one screen. Only what is not as expected can make it longer."""

from rich.text import Text

from verify import printing
from verify.audit import terminal
from verify.audit.errata import counts, errata
from verify.audit.runner import Verification
from verify.audit.terminal import styled

SCREEN = 40
MOST_CLAIMS = 12
"""A choice of up to so many is listed claim by claim."""


def show(run: Verification) -> None:
    console = printing.console()
    before = [*terminal.theorems(run), Text(counts(run), "bold")]
    after = [
        Text("\nRead on: --all, --html FILE, or `geomatch explain Eq. 34` for any one place."),
        Text("`geomatch patch SOURCE` gives the corrections as a diff of the paper's LaTeX."),
        terminal.closing(run),
    ]
    room = SCREEN - sum(len(console.render_lines(each)) for each in (*before, *after))
    lines = _chosen(run) if len(run.results) <= MOST_CLAIMS else _gravest(run)
    if len(lines) > room:
        lines = [
            *lines[: max(room - 1, 0)],
            Text(f"  and {len(lines) - max(room - 1, 0)} more", "dim"),
        ]
    for block in before:
        console.print(block)
    for line in lines:
        console.print(line, no_wrap=True, overflow="ellipsis")
    for block in (*terminal.surprises(run), *after):
        console.print(block)


def _chosen(run: Verification) -> list[Text]:
    return [
        Text.assemble(
            "  ",
            styled(result.verdict),
            " " * (11 - len(result.verdict)),
            f"{claim.place or claim.id}: {claim.title}",
        )
        for claim, result in run.results
    ]


def _gravest(run: Verification) -> list[Text]:
    return [
        Text.assemble(
            (f"  {each.consequence:<16}", "magenta"), f"{each.claim.place}: {each.claim.title}"
        )
        for each in errata(run)
    ]
