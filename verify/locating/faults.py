"""List the paper's errata and slips of the pen, each with the LaTeX edits that mend it, for the
reports of ``geomatch patch`` and ``geomatch coverage``.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from proofs_checks.claim import Claim
from proofs_checks.paper.repairs import Edit, Repair, edits_for, slips


@dataclass(frozen=True)
class Fault:
    """An erratum or a slip of the pen in the paper, with its place and the LaTeX edits that mend
    it.
    """

    line: int
    place: str
    text: str
    edits: Sequence[Edit]
    erratum: str = ""
    """The id of the refuted claim, if this fault in the paper is an erratum. It is empty for a slip
    of the pen, which has no claim.
    """
    counted_as: str = ""
    """The id under which an erratum is counted in totals: its own, or that of another erratum whose
    fault it repeats. It is empty for a slip of the pen.
    """

    def __str__(self) -> str:
        return f"{self.text} ({self.erratum})" if self.erratum else self.text

    def count_in(self, edits: Collection[Edit]) -> int:
        """Return how many of the edits that mend this fault in the paper are among ``edits``."""
        return sum(edit in edits for edit in self.edits)


def faults(repairs: Sequence[Repair], claims: Iterable[Claim]) -> list[Fault]:
    """Return the paper's errata that our edits mend and then its slips of the pen, each group in
    the order of the LaTeX source.
    """
    errata = [
        Fault(claim.line or 0, claim.place, claim.title, edits, claim.id, fix.part_of or claim.id)
        for claim in claims
        if (fix := claim.correction) and (edits := edits_for(claim.id, repairs))
    ]
    errata.sort(key=lambda fault: fault.line)
    return errata + [Fault(slip.line, slip.place, slip.text, slip.edits) for slip in slips(repairs)]
