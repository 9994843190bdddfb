"""Coverage as plain lines, one for each item, so that they can be searched and compared."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from proofs_checks.findings import counted
from verify.coverage.comparison import Fingerprints, Row, Status

STYLES = {Status.COVERED: "green", Status.REWORDED: "bold yellow", Status.MISSING: "bold red"}


def show(rows: Sequence[Row], known: Fingerprints) -> None:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    for row in rows:
        start = row.item.start
        claims = f" → {', '.join(claim.id for claim in row.claims)}" if row.claims else ""
        name = row.item.label or row.name or "(no label)"
        rest = f"{start.path.name}:{start.line:<5} {row.item.kind:<12} {name}{claims}"
        console.print(Text.assemble((f"{row.status:<9}", STYLES[row.status]), rest))
    statements = sum(row.item.is_statement for row in rows)
    tally = Counter(row.status for row in rows)
    console.print(
        f"\n{counted(statements, 'statement')} and "
        f"{counted(len(rows) - statements, 'labelled equation')}: "
        + ", ".join(f"{tally[status]} {status}" for status in Status)
        + "."
    )
    if gone := [label for label in known if label not in {row.name for row in rows}]:
        console.print(f"Audited, but not in this source: {', '.join(gone)}.", soft_wrap=False)
